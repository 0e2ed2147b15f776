// Tells a far shaft that slows from one whose pulses cease, and finds the turn at which it began to.
//
// While the specimen is whole, the motor's shaft makes the same travel in each turn of the far one: one turn, or a
// little more if a chuck slips. After a break the far shaft lags by an angle that grows with the square of the
// time, so the root of the lag points back to the break.
#pragma once

#include <stdint.h>

#include "units.h"

class FarWatch {
 public:
  // A far shaft that takes 10 s to stop shows no lag for so long after a break. So it must keep in step for as long.
  static constexpr uint8_t kProofTurns = 8;

  enum class Verdict : uint8_t { kInStep, kLagging, kSlowed };
  struct Break {
    uint16_t earliest, latest;  // In turns before the present count.
    bool rough;                 // Then the earliest is counted from the last count that was vouched for.
  };

  void restart();
  void lose_angle();  // Either shaft has been found afresh, perhaps by another mark.
  // The far shaft has made `far_turns`. The motor's was then `since_mark` beyond the mark at `position`, which made
  // its count `total`. Counts may wrap. `crowded` if the far sensor has just lost marks, or seen other pulses.
  void compare(uint8_t far_turns, Travel position, Lag since_mark, uint16_t total, bool crowded);

  Verdict verdict() const;
  // Whether the two shafts have kept in step, lately and for long enough to prove the specimen whole.
  bool vouches(uint16_t total) const;
  bool slips() const;
  // The far signal has lately been rough. Its tracker can then go astray, and make the shaft seem to slow.
  bool troubled() const { return troubled_ > kOneMishapTurns || (lagging_ && (rough_ || in_step_ < kProofTurns)); }
  void forget_trouble() { troubled_ = 0; }
  Break find_break(uint16_t total) const;

 private:
  static constexpr uint8_t kOneMishapTurns = 64;  // One alone is no trouble, unless another follows within these.

  void align();

  uint16_t total_ = 0;
  Travel position_ = 0;  // The motor's, at the last comparison.
  Travel mark_position_ = 0;
  // In sixteenths of a Travel, since a slip adds little to each turn.
  Lag lag_ = 0;
  Lag slip_ = 0;  // What each turn usually adds to the lag.
  Lag loss_ = 0;  // What the last turn added besides.
  Lag first_loss_ = 0;
  Lag first_lag_ = 0;  // The first beyond the noise.
  Travel first_position_ = 0;
  uint8_t far_turns_ = 0;
  uint8_t lagging_ = 0;  // Turns.
  uint8_t slowing_ = 0;  // Turns in a row.
  uint8_t in_step_ = 0;  // Comparisons, since the angle was last in doubt.
  uint8_t rough_ = 0;    // Comparisons until the lag is again smooth enough to place a break to a turn.
  uint16_t first_total_ = 0;
  uint8_t troubled_ = 0;  // Comparisons.
  bool aligned_ = false;
};
