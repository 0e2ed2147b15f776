// One turn of the shaft, as the steps from each mark to the next, and how the speed is changing.
#pragma once

#include <stdint.h>

#include "record.h"
#include "ticks.h"

// From the leading edge of one mark to that of the next. It ends with the gap between them.
struct Step {
  Ticks length, gap;
  Ticks width() const { return length - gap; }
};

inline bool splits_a_mark(Ticks inner_gap, Ticks turn) { return inner_gap > turn / 128; }

struct Pattern {
  Step steps[kMostMarks];  // A ring, in which each step replaces the same step of the turn before.
  uint8_t marks, next;
  Ratio ratio;  // Of a step to itself a turn before. Above kSame, the shaft is slowing.

  Step a_turn_ago() const { return steps[next]; }
  Step last() const { return steps[next ? next - 1 : marks ? marks - 1 : 0]; }
  Step expected(uint8_t ahead = 0) const;
  Ticks latest(uint8_t count) const;  // The length of that many steps.
  Ticks turn() const { return latest(marks); }

  void take(Step seen);
  void skip() { take(expected()); }  // For a mark that was not seen.
};
