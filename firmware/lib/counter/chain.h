// Marks that have come in rhythm. The last one has just begun.
#pragma once

#include <stdint.h>

#include "pattern.h"

// How the shaft was moving at the first mark. Near rest, a mark or two may have passed before it.
enum class Start : uint8_t { kFromRest, kNearRest, kAtSpeed };

struct Chain {
  Pattern pattern;
  bool split;     // The last whole mark has a gap in it.
  bool in_pairs;  // Another chain could take each two of these marks for one that is split.
  // Of the last steps, if they are all alike, as a lamp's are; otherwise 0.
  uint8_t even_steps;
  Ticks even_span;

  uint8_t marks;
  uint32_t span;  // From the first mark to the last.
  Ticks lead_in;  // The gap before the first.
  Ticks first_turn;
  Start start;
  bool stood_at_first_mark;      // Within a tenth of a turn.
  uint8_t quarter_turns_before;  // From rest to the first mark, if the chain shows the shaft gaining speed.
};
