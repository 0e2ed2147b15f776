#include "walk.h"

void Walk::restart() {
  steps_ = 0;
  gaps_[0] = levels_.size() - 1;
}

bool Walk::step_back(Ticks least_gap) {
  for (uint8_t place = place_of(steps_); place >= 2;) {
    place -= 2;
    if (levels_[place] < least_gap) continue;
    gaps_[++steps_ % kKept] = place;
    return true;
  }
  return false;
}

bool Walk::step_back_within(Ticks most_width, Ticks least_gap) {
  const uint8_t from = place_of(steps_);
  uint8_t best = from;
  for (uint8_t place = from; place >= 2 && levels_.sum(place - 2, from - 1) <= most_width;) {
    place -= 2;
    if (levels_[place] >= least_gap) least_gap = levels_[place], best = place;
  }
  if (best != from) gaps_[++steps_ % kKept] = best;
  return best != from;
}

Ticks Walk::longest_inner_gap(uint8_t number) const {
  Ticks longest = 0;
  for (uint8_t place = place_of(number + 1) + 2; place < place_of(number); place += 2)
    longest = most(longest, levels_[place]);
  return longest;
}
