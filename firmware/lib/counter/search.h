// Finds a turning shaft in the latest pulses, and follows it back in time as far as its marks go.
//
// It guesses a motion from two or three pulses, and folds the last turns to find the marks. The tracker then
// runs backward over the older pulses. If its hits are too many to be chance, they are a chain.
#pragma once

#include <stdint.h>

#include "chain.h"
#include "flywheel.h"
#include "pulses.h"
#include "rim.h"

constexpr uint8_t kMostGlints = 3;  // In a turn.

// What is known of the shaft beforehand.
struct Expectation {
  Scale scale;
  Speed speed;             // That it is likely to have, or 0 if it may have any.
  Speed slowest, fastest;  // That it can have.
  uint8_t marks;           // 0 if that is not known.
  bool pairs;              // Two stripes close together are two marks.
  bool speed_is_sure;      // It has had the likely speed, so it is not turning at a half or a third of that.
  bool from_rest;          // It may have just started.
  bool may_wait;           // For more pulses, without losing any.
  uint8_t needed_bits;     // Of evidence for a chain, against chance.
  bool hum;                // Some pulses came at a lamp's rate, as from a shaft that stands on an edge and hums.
  bool lamp;               // The newest pulses may be a lamp's.
};

struct Search {
  Expectation expected;
  // What `find` found. The rim's first mark is the newest of the chain, and the motion is as of that mark.
  Chain chain;
  Flywheel motion;
  Rim rim;
  Travel step_before;  // From the mark before the chain's oldest.
  uint8_t work;  // How long it took, found or not, in pulses walked.

  bool find(const Pulses& newest);

 private:
  // A guess sets the motion, and gives the number of turns to fold, or one of these.
  static constexpr uint8_t kNoGuess = 0, kNoMoreGuesses = 255;

  bool try_guesses(const Pulses& newest, bool by_speed);
  uint8_t guess_by_repeat(uint8_t pulses, Ticks second, Pulses& twice_as_old);
  uint8_t guess_by_speed(Ticks age);
  uint8_t turns_at_speed(Ticks time) const;
  bool find_marks(const Pulses& newest, uint8_t turn_count, bool guessed_speed);
  bool track_back(bool guessed_speed);
  bool plausible(Speed speed) const;
};
