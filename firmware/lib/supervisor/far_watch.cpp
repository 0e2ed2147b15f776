#include "far_watch.h"

#include "counter.h"
#include "record.h"

namespace {

constexpr uint8_t kFine = 16;
constexpr Lag fine(float count) { return static_cast<Lag>(count * kTurn * kFine); }

// Lags.
constexpr Lag kNoise = fine(0.04F);  // The gates of both shafts, and the twist of the specimen.
constexpr Lag kBroken = 5 * kNoise;
constexpr Lag kMostLag = fine(2);  // So that two can be added.

// What one turn adds to the lag.
constexpr Lag kSlowing = fine(0.0125F);  // More than the jitter of an edge.
constexpr Lag kSlowed = fine(0.05F);     // More than a chuck slips and still holds.
constexpr Lag kNoSlip = fine(0.002F);

constexpr uint8_t kSlowingTurns = 3;  // In a row. A jump to another pulse is one, and its correction another.
constexpr uint8_t kMostLagging = 32;  // A lag that has grown no faster in so many turns is a slip in a chuck.
constexpr uint8_t kLongestOnset = 12;  // The same, with a weak mark's jitter.
constexpr uint8_t kTroubledTurns = 255;  // A weak mark can show in every turn for a second or more.
constexpr uint8_t kFreshTurns = 2;
constexpr uint8_t kForgottenParts = 16;  // Of a lag within the noise, each turn. More would hide the start of a break.
constexpr Travel kExactlyBack = turns(6);  // From further back, the noise moves the break by a turn or more.

ONE_COPY uint8_t root(Lag lag) {
  uint8_t side = 0;
  while ((side + 1) * (side + 1) <= lag) ++side;
  return side;
}

ONE_COPY Lag within_most(Lag lag, Lag most) {
  if (lag > most) return most;
  return lag < -most ? -most : lag;
}

}  // namespace

void FarWatch::restart() { clear(*this); }

void FarWatch::lose_angle() {
  aligned_ = false;
  align();
}

ONE_COPY void FarWatch::align() {
  lag_ = 0;
  lagging_ = slowing_ = in_step_ = 0;
}

ONE_COPY void FarWatch::compare(uint8_t far_turns, Travel position, Lag since_mark, uint16_t total, bool crowded) {
  const uint8_t turn_count = far_turns - far_turns_;
  const Lag behind = position + since_mark - position_ - turn_count * kTurn;
  const bool was_aligned = aligned_;
  far_turns_ = far_turns;
  position_ = position + since_mark;
  mark_position_ = position;
  total_ = total;
  aligned_ = true;
  if (!was_aligned || !turn_count) return;
  const Lag added = within_most(behind, kTurn) * kFine - slip_ * static_cast<Lag>(smaller(turn_count, kMostLagging));
  lag_ = within_most(lag_ + within_most(added, kMostLag - 1), kMostLag);
  const Lag loss_before = loss_;
  loss_ = added / turn_count;
  if (turn_count > 1 || loss_ < -2 * kSlowing || loss_ < loss_before - kSlowed) rough_ = kProofTurns;
  if (troubled_) --troubled_;
  if (in_step_ == kProofTurns && (crowded || loss_ < -2 * kSlowing))
    troubled_ = troubled_ ? kTroubledTurns : kOneMishapTurns;
  if (size_of(lag_) < kNoise) {
    if (rough_) --rough_;
    lag_ -= lag_ / kForgottenParts;
    lagging_ = slowing_ = 0;
    if (in_step_ < kProofTurns) ++in_step_;
    return;
  }
  if (!lagging_) {
    first_lag_ = lag_;
    first_position_ = position_;
    first_total_ = total;
  }
  lagging_ += smaller(turn_count, kMostLagging);
  if (loss_ < kSlowing) slowing_ = 0;
  else if (slowing_ <= 1) first_loss_ = loss_;  // A slip may have begun in the middle of the first turn.
  if (loss_ >= kSlowing) slowing_ += turn_count;
  if (lagging_ <= kMostLagging || verdict() == Verdict::kSlowed) return;
  slip_ = within_most(slip_ + (lag_ - first_lag_) / (lagging_ - 1), kSlowed);
  if (!slips()) slip_ = 0;
  align();
}

ONE_COPY FarWatch::Verdict FarWatch::verdict() const {
  const bool slower_each_turn = slowing_ >= kSlowingTurns && loss_ >= first_loss_ + first_loss_ / 4 + kSlowing;
  if (lag_ >= kBroken && loss_ >= kSlowed && slower_each_turn) return Verdict::kSlowed;
  return lagging_ ? Verdict::kLagging : Verdict::kInStep;
}

ONE_COPY bool FarWatch::vouches(uint16_t total) const {
  return in_step_ == kProofTurns && !lagging_ && static_cast<uint16_t>(total - total_) <= kFreshTurns;
}

ONE_COPY bool FarWatch::slips() const { return size_of(slip_) > kNoSlip; }

FarWatch::Break FarWatch::find_break(uint16_t total) const {
  const uint16_t since_comparison = total - total_;
  const bool crept = lagging_ > slowing_ + kProofTurns;  // The lag did not begin with the slowing.
  if (in_step_ < kProofTurns || rough_ || crept || first_lag_ < 0) {
    // A chuck that slips also loses some in every turn, so the turns in which it did tell nothing.
    const uint16_t slowing = first_lag_ < 0 || slips() ? 0 : smaller(slowing_, total_ - first_total_);
    return {kLongestOnset, sum(since_comparison, slowing - (slowing != 0)), true};
  }
  const uint8_t first = root(first_lag_);
  const Travel back = scaled(position_ - first_position_, first, larger(root(lag_), first + 1) - first);
  const Travel error = back > kExactlyBack ? back / 4 : 0;
  // From the earliest moment of the break to the mark that made the count `total_`.
  const Travel before_mark = sum(back, error + static_cast<Travel>(mark_position_ - first_position_));
  const Travel before_count = sum(before_mark, kTurn - 1 + Counter::kMarkAngle - on_rim(mark_position_));
  const uint16_t earliest = since_comparison + before_count / kTurn;
  return {earliest, static_cast<uint16_t>(earliest - smaller(earliest, (error + kTurn / 2 - 1) / (kTurn / 2))), false};
}
