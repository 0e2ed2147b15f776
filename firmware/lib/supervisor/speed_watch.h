// Measures the speed over a quarter of a second at a time, and tells when it has stopped changing.
#pragma once

#include <stdint.h>

constexpr uint8_t kLevelReadings = 3;

class SpeedWatch {
 public:
  void restart();    // The marks were lost, so the next turn begins a new reading.
  // The shaft has made `turns` by this time. True if that ends a reading.
  bool turn(uint32_t us, uint16_t turns);

  uint16_t rpm() const { return rpm_; }
  // How many readings in a row have been within 0.5% of the first of them.
  uint8_t level_readings() const { return level_readings_; }

 private:
  uint32_t from_us_ = 0;
  uint16_t from_turns_ = 0;
  uint16_t rpm_ = 0, level_rpm_ = 0;
  uint8_t level_readings_ = 0;
  bool reading_ = false;
};
