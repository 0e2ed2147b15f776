// Tells pulses that come at the rate of a lamp on the mains.
#pragma once

#include <stdint.h>

#include "units.h"

class LampWatch {
 public:
  void take(uint16_t level_us);  // A level has ended.
  bool flickers() const { return levels_ == kLeastLevels; }

 private:
  static constexpr uint8_t kLeastLevels = 3;  // Two whole cycles.

  uint16_t last_us_ = 0;
  uint8_t levels_ = 0;
};
