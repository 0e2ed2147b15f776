// Marks that have come in rhythm, from the newest back to the oldest that has been found.
#pragma once

#include <stdint.h>

#include "pulses.h"

constexpr uint8_t kEnoughSingleSteps = 2;  // With fewer, every second turn of a chain might be made up.

struct Chain {
  Pulses oldest;
  uint8_t oldest_mark;  // Its place on the rim, which is in the order of reversed time.
  uint32_t oldest_age;
  Ticks newest_age;
  Travel travel;         // From the oldest mark to the newest, at the least.
  Travel doubt;          // It may be so much more.
  Speed oldest_speed;    // The shaft was no faster before that mark, if it was starting.
  Travel from_rest;      // To that mark. kEndless, unless the chain shows the shaft gaining speed.
  Travel widest;         // Of its pulses at speed.
  uint8_t extras;        // Other pulses at speed that were half as wide as a mark, or more.
  uint8_t single_steps;  // From one mark to the very next.
  bool marks_were_lost;  // At speed.
  bool dark_middles;     // Each mark has one, so each could be two marks.
  bool close_pairs;      // Two marks have been counted where there could be one with a dark middle.

  // Adds a step at its old end.
  ONE_COPY void reach(const Pulses& pulse, uint8_t mark, Travel step) {
    oldest_age += static_cast<Ticks>(pulse.age() - oldest.age());
    oldest = pulse;
    oldest_mark = mark;
    travel = sum(travel, step);
  }
};
