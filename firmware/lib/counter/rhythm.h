// Finds a turning shaft in the latest levels, knowing only how many marks it has.
//
// A mark is all that lies between two gaps, so a dark middle is a part of it. Which levels are gaps is not
// known: each threshold is tried, from the shortest, until the steps repeat turn after turn at a smoothly
// changing speed. Noise does not do that.
#pragma once

#include <stdint.h>

#include "chain.h"
#include "levels.h"

// The newest level is taken for a gap. The search is slow, so it is only worth making if that is a long one.
bool worth_a_search(const Levels& levels, uint8_t marks_per_turn);
// A `wary` search wants a longer chain where a short one could be chance.
bool find_chain(const Levels& levels, uint8_t marks_per_turn, bool wary, Chain& chain);
