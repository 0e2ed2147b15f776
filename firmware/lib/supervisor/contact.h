// A switch that is closed while all is well.
#pragma once

#include <stdint.h>

#include "rom.h"

// It counts as open after 25 ms more open than closed, which neither bounce nor a contactor's spikes reach.
class Contact {
 public:
  static constexpr uint8_t kOpenMs = 25;

  void update(bool closed, uint8_t elapsed_ms) {
    closed_now_ = closed;
    if (closed) open_ms_ = open_ms_ > elapsed_ms ? open_ms_ - elapsed_ms : 0;
    else open_ms_ = kOpenMs - open_ms_ > elapsed_ms ? open_ms_ + elapsed_ms : kOpenMs;
    if (open_ms_ == kOpenMs) open_ = true;
    if (open_ms_ == 0) open_ = false;
  }

  bool open() const { return open_; }
  ONE_COPY bool quiet() const { return closed_now_ && open_ms_ == 0; }  // Closed, with no sign of opening.

 private:
  uint8_t open_ms_ = 0;
  bool open_ = false;
  bool closed_now_ = false;
};
