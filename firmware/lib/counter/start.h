// Follows a chain back through the start of the motor, where the speed changes too fast for the tracker.
//
// A starting shaft never slows. So each earlier step took at least as long as the one after it, which bounds the
// marks that can have been lost in it. A slow step also has a wide pulse, which tells a mark from other pulses.
#pragma once

#include "chain.h"
#include "rim.h"

// `rim` is in the order of reversed time. `newest_speed` is the shaft's at the chain's newest mark.
void follow_start(Chain& chain, const Rim& rim, Speed newest_speed);
