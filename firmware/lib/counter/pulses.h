// The latest levels, read as pulses from the newest back. The newest level is taken for a pulse.
#pragma once

#include <stdint.h>

#include "levels.h"

class Pulses {
 public:
  Pulses() = default;
  ONE_COPY explicit Pulses(const Levels& levels)
      : level_(levels.oldest() + levels.size() - 1), left_(levels.size() / 2 - 1) {}

  // To the pulse before. False if there is none, or it lies beyond a long quiet.
  ONE_COPY bool step_back() {
    if (!left_ || static_cast<Ticks>(gap() + level_[-2]) >= kLongest) return false;
    age_ += gap() + level_[-2];
    level_ -= 2;
    --left_;
    return true;
  }

  Ticks age() const { return age_; }  // From the start of this pulse to the start of the newest. It may wrap.
  Ticks width() const { return level_[0]; }
  Ticks gap() const { return level_[-1]; }  // Before it.
  uint8_t older() const { return left_; }   // How many there are.

 private:
  const Ticks* level_ = nullptr;
  Ticks age_ = 0;
  uint8_t left_ = 0;
};
