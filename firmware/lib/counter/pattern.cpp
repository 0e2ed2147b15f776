#include "pattern.h"

Step Pattern::expected(uint8_t ahead) const {
  const uint8_t place = next + ahead;
  const Step& before = steps[place < marks ? place : place - marks];
  return {scaled(before.length, ratio), scaled(before.gap, ratio)};
}

Ticks Pattern::latest(uint8_t count) const {
  Ticks length = 0;
  for (uint8_t place = next; count; --count) {
    place = (place ? place : marks) - 1;
    length = least(length + steps[place].length, kLongest);
  }
  return length;
}

// A short step says little about the speed, so the ratio follows the last half of a turn.
void Pattern::take(Step seen) {
  const Ticks before = a_turn_ago().length, half_turn = turn() / 2;
  const Ticks rest_of_half = half_turn > before ? half_turn - before : 0;
  if (seen.length != expected().length)
    ratio = ratio_of(static_cast<Ticks>(seen.length + scaled(rest_of_half, ratio)), before + rest_of_half);
  steps[next] = seen;
  if (++next == marks) next = 0;
}
