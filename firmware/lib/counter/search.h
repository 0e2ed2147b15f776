// Finds a turning shaft in the latest pulses, and follows it back in time as far as its marks go.
//
// It guesses a motion from two or three pulses, and folds the last turns to find the marks. The tracker then
// runs backward over the older pulses. To it, a start from rest is a coast-down. If its hits are too many to be
// chance, they are a chain.
#pragma once

#include <stdint.h>

#include "flywheel.h"
#include "pulses.h"
#include "rim.h"

// What is known of the shaft beforehand.
struct Expectation {
  Scale scale;
  Speed speed;             // That it is likely to have, or 0 if it may have any.
  Speed slowest, fastest;  // That it can have.
  uint8_t marks;           // 0 if that is not known.
  bool pairs;              // Two stripes close together are two marks.
  bool may_wait;           // For more pulses, without losing any.
  uint8_t needed_bits;     // Of evidence for a chain, against chance.
  bool lamp;               // The newest pulses may be a lamp's.
};

// Marks that have come in rhythm.
struct Chain {
  Ticks newest_age;
  uint32_t oldest_age;
  uint32_t travel;     // From the oldest mark to the newest.
  Speed oldest_speed;
  Ticks first_turn;    // At the mean speed of the oldest step.
  Travel from_rest;    // To the oldest mark. kEndless, unless the chain shows the shaft gaining speed.
  Travel step_before;  // From the mark before the oldest.
  Ticks lead_in;       // The gap before the oldest.
  Ticks widest;        // Of its pulses.
  bool earlier_marks;  // May have passed before the oldest.
  bool marks_were_lost;
  bool dark_middles;  // Each mark has one, so each could be two marks.
  bool close_pairs;   // Two marks have been counted where there could be one with a dark middle.
};

struct Search {
  Expectation expected;
  // What `find` found. The rim's first mark is the newest of the chain, and the motion is as of that mark.
  Chain chain;
  Flywheel motion;
  Rim rim;
  uint8_t work;  // How long it took, found or not, in pulses walked.

  bool find(const Pulses& newest);

 private:
  // A guess sets the motion, and gives the number of turns to fold, or one of these.
  static constexpr uint8_t kNoGuess = 0, kNoMoreGuesses = 255;

  bool try_guesses(const Pulses& newest, bool by_speed);
  uint8_t guess_by_repeat(uint8_t pulses, Ticks second, Pulses& twice_as_old);
  uint8_t guess_by_speed(Ticks age);
  bool find_marks(Pulses newest, uint8_t turn_count, bool guessed_speed);
  bool walk_back(Pulses pulses, bool guessed_speed);
  bool plausible(bool level) const;
};
