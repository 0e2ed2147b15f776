// Follows a chain back to its first mark, and judges whether the shaft was starting from rest there.
#pragma once

#include "chain.h"
#include "walk.h"

// The walk holds two turns at least, and the chain has its pattern.
void walk_to_first_mark(Walk& walk, Chain& chain);
