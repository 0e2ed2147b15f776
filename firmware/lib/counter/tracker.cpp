#include "tracker.h"

namespace {

constexpr uint8_t kMostExtras = 4, kMostDirtyTurns = 3;
constexpr uint8_t kMostSkippedTurns = 3;

void count_up(uint8_t& count) {
  if (count < 255) ++count;
}

}  // namespace

void Tracker::lock(const Pattern& pattern, Ticks slow_turn, bool slow_rig, bool may_break) {
  pattern_ = pattern;
  slow_turn_ = slow_turn;
  slow_rig_ = slow_rig;
  may_break_ = may_break;
  inner_gap_ = 0;
  calm_marks_ = passed_over_ = extras_ = dirt_ = 0;
  slowing_marks_ = pattern.ratio > kSame + kSame / 32 ? 2 * pattern.marks : 0;
  left_[0] = left_[1] = reach_ = slowing_marks_ ? quarter_turns_from_rest(pattern.ratio) : kFarFromRest;
  locked_ = true;
}

void Tracker::halve_turn() {
  pattern_.marks /= 2;  // The two halves of the ring are alike.
  pattern_.next %= pattern_.marks;
}

Tracker::Judgement Tracker::judge(Step since) {
  if (!locked_) return {};
  const Judgement judged = halting() ? judge_halting(since) : judge_turning(since);
  inner_gap_ = judged.pulse == Pulse::kIgnored ? most(inner_gap_, since.gap) : 0;
  return judged;
}

Tracker::Judgement Tracker::judge_turning(Step since) {
  const Step due = pattern_.expected();
  const Ticks chatter = chatter_in(pattern_.turn());
  const Ticks slack = due.length / (steady() ? 8 : 4) + chatter;
  if (since.length + slack < due.length || since.length <= due.width()) return judge_early(since, due, slack);
  const bool whole_gap = since.gap >= due.gap - due.gap / 4;
  const bool after_whole_mark = since.width() >= due.width() - due.width() / 3 && since.gap >= due.gap / 8;
  if (!whole_gap && !(after_whole_mark && (steady() || since.gap >= due.gap / 2))) return {};

  const bool may_brake = slow_rig_ || may_break_ || reach_ < 2 * kHaltingQuarters || pattern_.turn() / 4 >= slow_turn_;
  Ticks latest = due.length + chatter + (may_brake ? due.length / 2 + due.length / 8 : due.length / 4);
  const Ticks short_of_next = due.length + scaled(pattern_.expected(1).length, kSame * 3 / 4);
  if (steady() && short_of_next < latest && !slow_rig_) latest = short_of_next;
  if (extras_ && !within(since.length, due.length, due.length / 16 + chatter)) return lose();
  if (since.length > latest) return judge_late(since, chatter);
  return accept(since, 0);
}

// The last steps may have any length, but no mark or gap is shorter than it was a turn ago.
Tracker::Judgement Tracker::judge_halting(Step since) {
  const Step before = pattern_.a_turn_ago();
  const bool like_a_mark = since.gap >= before.gap / 2 && since.length > before.width() + before.width() / 2;
  // One such pulse may be a lamp on a shaft that has halted, or a dark middle that passes slowly.
  if (like_a_mark && passed_over_ > pattern_.marks / 2) return lose();
  if (since.gap >= before.gap - before.gap / 8 && since.width() >= before.width() / 2) return accept(since, 0);
  passed_over_ += like_a_mark;
  return {};
}

Tracker::Judgement Tracker::judge_early(Step since, Step due, Ticks slack) {
  if (since.length <= due.width() + slack / 2 || since.gap < due.gap / 4) return {};
  if (!steady()) return since.gap < due.gap / 2 ? Judgement{} : lose();  // The shaft may be speeding up.
  return ++extras_ > kMostExtras ? lose() : Judgement{Pulse::kExtra, 0};
}

// A pulse that comes just when a later mark is due is that mark.
Tracker::Judgement Tracker::judge_late(Step since, Ticks chatter) {
  const uint8_t most_skipped = steady() ? kMostSkippedTurns * pattern_.marks : 1;
  Ticks elapsed = 0;
  for (uint8_t skipped = 1; skipped <= most_skipped; ++skipped) {
    elapsed = least(elapsed + pattern_.expected().length, kLongest);
    pattern_.skip();
    const Step due = pattern_.expected();
    if (!within(since.length, elapsed + due.length, due.length / 8 + chatter)) continue;
    return accept(due, skipped);
  }
  return lose();
}

Tracker::Judgement Tracker::accept(Step seen, uint8_t skipped) {
  if (inner_gap_ > seen.gap - seen.gap / 8) return lose();  // A mark was taken for a part of the one before.
  const Step due = pattern_.expected();
  if (extras_ || (seen.gap < due.gap - due.gap / 4 && seen.width() > due.width())) {
    // Pulses between the marks, or in the place of their gaps, that come turn after turn may be a lamp.
    // So the pattern learns nothing from them.
    dirt_ += pattern_.marks;
    if (dirt_ > kMostDirtyTurns * pattern_.marks) return lose();
    seen = due;
  } else if (dirt_) {
    --dirt_;
  }
  pattern_.take(seen);
  const Ticks turn = pattern_.turn();
  const Ratio ratio = pattern_.ratio;
  split_ = splits_a_mark(inner_gap_, turn);
  extras_ = 0;

  if (!within(ratio, kSame, kSame / (steady() ? 16 : 32))) calm_marks_ = 0;
  else count_up(calm_marks_);
  if (steady()) passed_over_ = 0;
  follow_slowing(halting() || within(seen.length, due.length, due.length / 8 + chatter_in(turn)));
  return {Pulse::kMark, skipped};
}

// Noise or a lost mark can pass for slowing. So the shaft must be well below its speed, and have slowed smoothly
// for two turns. Only a slow rig can halt more abruptly.
void Tracker::follow_slowing(bool smooth) {
  const uint8_t marks = pattern_.marks;
  if (smooth && pattern_.ratio >= kSame + kSame / 64) count_up(slowing_marks_);
  else slowing_marks_ = 0;
  const bool slowing = slow_rig_ || (slowing_marks_ >= 2 * marks && pattern_.turn() >= slow_turn_);
  left_[1] = left_[0];
  left_[0] = slowing ? quarter_turns_from_rest(pattern_.ratio) : kFarFromRest;
  const uint8_t fading = 8 / marks;
  if (slowing) reach_ = left_[0];
  else reach_ = reach_ < kFarFromRest - fading ? reach_ + fading : kFarFromRest;
}

Tracker::Judgement Tracker::lose() {
  locked_ = false;
  return {};
}
