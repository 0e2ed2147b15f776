// The counter's units. They scale with the rated speed, which keeps nearly all sums in 16 bits. With floats,
// the firmware would not fit in the flash.
#pragma once

#include <stdint.h>

#include "rom.h"

// A time. A tick is 1/256 to 1/512 of a turn at the rated speed, and 16 µs at least. A moment in ticks wraps.
using Ticks = uint16_t;
constexpr Ticks kLongest = 0x7FFF;  // Longer times are cut to this, so two of them can always be added.

// An angle, or a distance turned.
using Travel = uint16_t;
using Lag = int16_t;  // The difference of two.
constexpr Travel kTurn = 512;
constexpr Travel kEndless = 0xFFFF;  // Longer distances are cut to this.
constexpr Travel turns(float count) { return static_cast<Travel>(count * kTurn + 0.5F); }
constexpr Travel on_rim(Travel travel) { return travel % kTurn; }

// The travel in kSpeedTicks.
using Speed = uint16_t;
constexpr Ticks kSpeedTicks = 4096;

// How these units stand to the rig's.
struct Scale {
  Speed rated_speed;
  Ticks second;
};

uint32_t product(uint16_t one, uint16_t other);
uint16_t cut(uint32_t value);                                    // To 16 bits.
uint16_t scaled(uint16_t value, uint16_t times, uint16_t over);  // Rounded, and cut.
uint16_t sum(uint16_t one, uint16_t other);                      // Likewise cut.
Travel travel_at(Speed speed, Ticks time);
Ticks time_for(Travel travel, Speed speed);
bool near(uint16_t value, uint16_t target, uint8_t parts);  // Within one of so many parts of the target.

inline uint16_t smaller(uint16_t one, uint16_t other) { return one < other ? one : other; }
inline uint16_t larger(uint16_t one, uint16_t other) { return one > other ? one : other; }
inline Travel size_of(Lag lag) { return lag < 0 ? -lag : lag; }
