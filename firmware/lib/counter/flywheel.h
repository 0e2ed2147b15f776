// The motion of a shaft as far as it is known. A shaft has inertia, so this tells where it will be.
#pragma once

#include "units.h"

// Times and travels are from the last mark to which it moved on.
class Flywheel {
 public:
  void set_level(Travel travel, Ticks time);
  // The one motion in which a turn took `first`, and the next took `second`. It is as of the end of both.
  void set_from_turns(Ticks first, Ticks second);
  ONE_COPY void reverse() { acceleration_ = -acceleration_; }  // The same motion, with time running backward.

  Travel travel_in(Ticks time) const;  // A slowing shaft halts, and does not turn back.
  Travel trend_in(Ticks time) const;   // How much of that, either way, is due to the change of speed.
  Travel travel_to_rest() const;       // kEndless, unless it is slowing.
  Speed speed_after(Ticks time) const;

  // Moves on by `time`, to a mark at which the shaft was `lag` behind the prediction.
  void move_on(Ticks time, Lag lag);
  // Takes in that lag, which grew over `time`. `gain` says how much of it to believe, in 256ths.
  void correct(Ticks time, Lag lag, uint8_t gain);

 private:
  int32_t change_in(Ticks time) const;  // Of the speed.

  // These have finer units, since a coast of fifty turns needs the speed to four figures.
  int32_t speed_;         // Travel in 2²⁰ ticks: 256 to a Speed.
  int32_t acceleration_;  // The change of that in 2¹⁶ ticks.
  Lag lead_;              // Past that mark, in sixteenths of a Travel.
};
