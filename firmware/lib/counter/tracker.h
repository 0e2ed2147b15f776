// Follows a shaft whose pattern is known, judging each pulse against the mark that is due.
#pragma once

#include <stdint.h>

#include "pattern.h"

class Tracker {
 public:
  enum class Pulse : uint8_t { kIgnored, kExtra, kMark };
  struct Judgement {
    Pulse pulse;
    uint8_t skipped;  // Marks that passed unseen before this one.
  };

  // A turn as long as `slow_turn` is well below the rated speed. Only a slow rig, or a shaft that may break
  // loose, can lose much of its speed in one turn.
  void lock(const Pattern& pattern, Ticks slow_turn, bool slow_rig, bool may_break);
  void unlock() { locked_ = false; }
  void halve_turn();  // What was taken for a turn is two.
  // `since` is the time from the last mark to this pulse, and the gap before the pulse.
  Judgement judge(Step since);

  const Pattern& pattern() const { return pattern_; }
  bool locked() const { return locked_; }
  bool steady() const { return locked_ && calm_marks_ >= 2 * pattern_.marks; }
  bool split() const { return split_; }  // The last whole mark had a gap in it.
  bool halting() const { return least_left() < kHaltingQuarters; }
  // How far the shaft can still turn, if it is plainly coming to rest.
  uint8_t quarter_turns_left() const { return halting() ? least_left() : reach_; }

 private:
  static constexpr uint8_t kHaltingQuarters = 8;

  // The last pulse may have come after the shaft had halted, so the one before counts too.
  uint8_t least_left() const { return left_[0] < left_[1] ? left_[0] : left_[1]; }
  void follow_slowing(bool smooth);
  Judgement judge_turning(Step since);
  Judgement judge_halting(Step since);
  Judgement judge_early(Step since, Step due, Ticks slack);
  Judgement judge_late(Step since, Ticks chatter);
  Judgement accept(Step seen, uint8_t skipped);
  Judgement lose();

  Pattern pattern_ = {};
  Ticks slow_turn_ = 0;
  Ticks inner_gap_ = 0;  // The longest in the present mark.
  uint8_t calm_marks_ = 0, slowing_marks_ = 0;
  uint8_t extras_ = 0;  // Since the last mark.
  uint8_t dirt_ = 0;    // Each step with an extra pulse adds the marks of a turn, and each clean one takes one off.
  uint8_t passed_over_ = 0;
  uint8_t left_[2] = {};  // In quarter turns, as of the last two marks.
  uint8_t reach_ = 0;     // The last such figure that was believed. It grows as it gets older.
  bool slow_rig_ = false, may_break_ = false, locked_ = false, split_ = false;
};
