// Lengths of time on the shaft's own scale, which keeps the counting in 16 bits at any rated speed.
#pragma once

#include <stdint.h>

#include "rom.h"

// A tick is 1/256 to 1/512 of a turn at the rated speed, and 16 µs at least.
using Ticks = uint16_t;
constexpr Ticks kLongest = 0x7FFF;  // Longer times are cut to this, so two of them can always be added.

// One length divided by another.
using Ratio = uint16_t;
constexpr Ratio kSame = 1024;

Ticks cut(uint32_t length);
inline Ticks least(Ticks one, Ticks other) { return one < other ? one : other; }
inline Ticks most(Ticks one, Ticks other) { return one > other ? one : other; }

Ratio ratio_of(uint32_t length, uint32_t other);  // From a quarter to four.
Ticks scaled(Ticks length, Ratio ratio);
bool within(uint16_t value, uint16_t target, uint16_t margin);

// How far chatter can move an edge.
inline Ticks chatter_in(Ticks turn) { return turn / 64 + 1; }

// A shaft under even torque has a speed whose square is in proportion to its angle from rest. So the ratio of
// two turns' lengths, `apart` turns from each other, gives the angle from rest to the slower turn.
constexpr uint8_t kFarFromRest = 255;
uint8_t quarter_turns_from_rest(Ratio ratio, uint8_t apart = 1);
