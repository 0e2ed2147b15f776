// The record in RAM that a reset leaves alone. It has no constructor, so it can stand in `.noinit`.
#pragma once

#include <stdint.h>

#include "record.h"

// The record in use is sealed, and then copied. So a reset at any instruction leaves one of the two whole.
class Retained {
 public:
  Record& record() { return in_use_.record; }
  bool load();  // Brings back the record as last saved, as often as it is called. False after a loss of power.
  void save();

 private:
  struct Copy {
    Record record;
    uint32_t seal;  // A constant and a CRC: random RAM passes once in 2^32.
  };
  Copy in_use_, saved_;
};
