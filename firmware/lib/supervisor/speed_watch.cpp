#include "speed_watch.h"

#include "units.h"

namespace {

constexpr uint32_t kReadingUs = 250000;
constexpr uint16_t kMostRpm = 60000;
constexpr uint8_t kLevelReadingParts = 200;  // A coast-down of a minute loses more than one of these in two readings.

}  // namespace

void SpeedWatch::restart() { reading_ = false; }

bool SpeedWatch::turn(uint32_t us, uint16_t turns) {
  const uint32_t elapsed_us = us - from_us_;
  const uint16_t made = turns - from_turns_;
  const bool ended = reading_ && made;
  if (reading_ && elapsed_us < kReadingUs) return false;
  from_us_ = us;
  from_turns_ = turns;
  reading_ = true;
  if (!ended) return false;

  const uint32_t rpm = (made * (60000000UL / 32) + elapsed_us / 64) / (elapsed_us / 32);
  rpm_ = smaller(cut(rpm), kMostRpm);
  if (!near(rpm_, level_rpm_, kLevelReadingParts)) {
    level_rpm_ = rpm_;
    level_readings_ = 0;
  }
  if (level_readings_ < 255) ++level_readings_;
  return true;
}
