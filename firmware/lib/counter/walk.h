// A walk back through the levels, from gap to gap.
#pragma once

#include <stdint.h>

#include "levels.h"

// Steps and gaps are numbered from the newest. Step n lies between the ends of gaps n + 1 and n.
class Walk {
 public:
  Walk(const Levels& levels, uint8_t marks_per_turn) : marks(marks_per_turn), levels_(levels) {}

  const uint8_t marks;

  void restart();  // At the newest level, which is taken for a gap.
  bool step_back(Ticks least_gap);
  // To the longest gap that leaves a mark of at most this width.
  bool step_back_within(Ticks most_width, Ticks least_gap);
  void take_back() { --steps_; }

  uint8_t steps() const { return steps_; }
  Ticks gap(uint8_t number) const { return levels_[place_of(number)]; }
  ONE_COPY uint32_t span(uint8_t first, uint8_t count) const {
    return levels_.sum(place_of(first + count), place_of(first));
  }
  uint32_t whole_span() const { return levels_.sum(place_of(steps_), levels_.size() - 1); }
  Ticks length(uint8_t first, uint8_t count = 1) const { return cut(span(first, count)); }
  Ticks width(uint8_t number) const { return length(number) - gap(number); }
  Ticks turn_from_oldest(uint8_t turns) const { return length(steps_ - (turns + 1) * marks, marks); }
  Ticks longest_inner_gap(uint8_t number) const;

 private:
  static constexpr uint8_t kKept = 32;  // Of the oldest gaps: more than three turns.

  uint8_t place_of(uint8_t number) const { return gaps_[number % kKept]; }

  const Levels& levels_;
  uint8_t steps_ = 0;
  uint8_t gaps_[kKept] = {};
};
