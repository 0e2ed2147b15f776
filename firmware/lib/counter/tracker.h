// Follows a shaft whose marks and speed are known. docs/firmware.md draws it.
//
// There is one rule. The flywheel says when each mark is due. The pulse nearest to that time, within a gate, is
// the mark, and corrects the flywheel. Any other pulse is extra. If a gate stays empty the flywheel coasts, and
// pulses that go on falling on its grid prove the turns between.
#pragma once

#include <stdint.h>

#include "flywheel.h"
#include "rim.h"

// Half of the gate's width for a steady shaft. It is the width of the sensor's spot, which is how far a weak
// mark's edge can move. The mains change a turn's length by well under this.
constexpr Travel kGate = turns(0.015F);
// The quickest loss of speed that is followed, as the halts from the rated speed that a second could hold.
constexpr uint8_t kQuickestHalts = 2;
// For so long the flywheel may coast. A shaft that takes 10 s to stop has by then fallen back by a turn.
inline Ticks patience(Scale scale) { return smaller(scale.second / 2 + scale.second / 8, kLongest); }

// A pulse that has been taken for a mark.
struct Hit {
  Ticks time;
  Travel proved;    // Since the last proof. 0 while the turns before it are in doubt.
  int8_t evidence;  // In bits: that it is a mark, against chance.
  uint8_t mark;
  bool after_lost_mark;
};

class Tracker {
 public:
  enum class Pulse : uint8_t { kPartOfAMark, kExtra, kNearest };

  // The rim's first mark began at `time`. At the quickest, the shaft could go from its rated speed to rest, or
  // back, in `jolt_time`. The tracker keeps the rim, and corrects it.
  void lock(Rim& rim, const Flywheel& flywheel, Ticks time, Scale scale, Ticks jolt_time);
  void expect_lost_marks();
  void run_backward() { backward_ = true; }  // A mark's start is then the last that is seen of it.
  void let_go() { locked_ = false; }

  // A pulse has begun, after a dark gap. Call `settle` for the same time before this.
  // One that is not `like_a_mark` is taken only if it is on time.
  Pulse take(Ticks time, Ticks gap, bool like_a_mark);
  // True once no later pulse can be nearer to its mark than the nearest so far.
  bool settle(Ticks now, Hit& hit);

  bool locked() const { return locked_; }
  bool marks_are_lost() const { return marks_until_clean_; }  // Lately.
  bool crowded() const { return marks_until_clean_ || extras_before_; }  // That, or the last step had other pulses.
  bool near_rest() const;
  bool steady() const;  // The next mark's time is known to a few hundredths of a turn.
  Travel travel_since_proof(Ticks time) const;
  // As of the last hit.
  Speed speed() const { return speed_; }
  Travel travel_to_rest() const { return to_rest_; }
  // What share of the step to the next mark `part` is, as a travel, if the step takes until `time`.
  Travel share_of_step(Ticks part, Ticks time) const { return scaled(part, step_, time - hit_time_); }
  Travel step() const { return step_; }
  bool passed_over_a_pulse() const { return extras_; }  // Since then.

 private:
  // A mark ahead of the last one that was hit.
  struct Target {
    Travel ahead;
    uint8_t mark;
  };

  Target nearest_mark(Travel travel) const;
  bool aim(Travel travel, Ticks elapsed, bool like_a_mark, Target& target) const;
  Travel room_for_change(bool late) const;
  int8_t evidence() const;
  Ticks remember(Ticks elapsed);
  void correct();
  void follow();
  void look_ahead();

  Rim* rim_ = nullptr;
  Flywheel flywheel_ = {};
  Scale scale_ = {};
  Ticks jolt_time_ = 0;

  // As of the last hit.
  Ticks hit_time_ = 0;
  Speed speed_ = 0;
  Travel to_rest_ = 0;
  Travel step_ = 0;    // To the next mark.
  Travel spread_ = 0;  // The usual size of a lag, times kSpreadScale.
  Ticks memory_ = 0;   // Of the flywheel.
  Ticks uncorrected_ = 0;  // Since it was last corrected.
  Travel unproved_ = 0;
  int8_t evidence_ = 0;  // For the hits since the last proof.
  int8_t trust_ = 0;     // The same for all of the latest hits.
  uint8_t last_mark_ = 0;
  uint8_t marks_until_clean_ = 0;
  bool was_late_ = false;

  // The nearest pulse so far.
  Target target_ = {};
  Ticks nearest_time_ = 0;
  Lag lag_ = 0;
  Ticks wait_ = 0;  // Until a later pulse would be further from the mark, or be the next mark.
  bool has_nearest_ = false;

  uint8_t extras_ = 0;  // Since the last hit.
  uint8_t extras_before_ = 0;
  bool locked_ = false;
  bool backward_ = false;
};
