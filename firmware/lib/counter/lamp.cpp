#include "lamp.h"

namespace {

// The mains are within 0.5% of their frequency, and so is an Uno's clock.
bool at_rate(uint16_t cycle_us, uint8_t hertz) {
  const uint16_t usual_us = 1000000UL / hertz;
  const uint16_t margin_us = usual_us / 100;
  return static_cast<uint16_t>(cycle_us - usual_us + margin_us) <= 2 * margin_us;
}

}  // namespace

void LampWatch::take(uint16_t level_us) {
  const uint16_t length_us = smaller(level_us, kLongest);
  const uint16_t cycle_us = length_us + last_us_;
  const bool full_wave = at_rate(cycle_us, 100) || at_rate(cycle_us, 120);
  // A lamp with a single diode is on for about half of each cycle.
  const bool half_on = length_us / 2 < last_us_ && last_us_ / 2 < length_us;
  const bool half_wave = half_on && (at_rate(cycle_us, 50) || at_rate(cycle_us, 60));
  last_us_ = length_us;
  if (!full_wave && !half_wave) levels_ = 0;
  else if (levels_ < kLeastLevels) ++levels_;
}
