#include "far_watch.h"

#include "record.h"

namespace {

constexpr int32_t kTurn = 4096;
constexpr int32_t kNoise = kTurn / 25;   // A lag below this is chatter or twist.
constexpr int32_t kGrowth = kTurn / 80;  // From one pulse to the next.
constexpr int32_t kBroken = kTurn / 5;
constexpr uint8_t kMostLagging = 64;  // A lag that stops growing was a slip in the chuck.
constexpr uint8_t kSilentTurns = 12;
constexpr uint8_t kProofPulses = 8;
constexpr uint8_t kLongestOnset = 16;  // Turns from a break until its lag passes the noise.
constexpr uint32_t kFurthestBack = 20 * kTurn;
constexpr uint32_t kExactlyBack = 6 * kTurn;  // From further back, the noise moves the break by a turn or more.

// In sixteenths.
uint16_t root(int32_t lag) {
  const uint32_t square = static_cast<uint32_t>(lag < 255 * kTurn ? lag : 255 * kTurn) * 256;
  uint16_t side = 0;
  for (uint16_t bit = 0x4000; bit; bit >>= 1)
    if (static_cast<uint32_t>(side | bit) * (side | bit) <= square) side |= bit;
  return side;
}

}  // namespace

void FarWatch::restart(uint32_t total) {
  clear(*this);
  seen_at_ = proved_at_ = total;
}

void FarWatch::far_turn(uint32_t us, uint32_t total) {
  far_us_ = us;
  seen_at_ = total;
  waiting_ = true;
}

void FarWatch::lose_angle() {
  skips_turn_ = true;
  in_step_ = 0;
}

void FarWatch::motor_turn(uint32_t us, uint32_t total, bool steady) {
  const uint32_t period_us = us - motor_us_, into_us = far_us_ - motor_us_;
  motor_us_ = us;
  if (!steady || skips_turn_) {
    if (lagging_) in_step_ = 0;
    aligned_ = waiting_ = skips_turn_ = false;
    lagging_ = growing_ = 0;
  } else if (waiting_) {
    waiting_ = false;
    if (into_us <= period_us) compare((total - 1) * kTurn + into_us * 256 / (period_us / 16), total - 1);
  }
}

void FarWatch::compare(uint32_t angle, uint32_t total) {
  expected_ += kTurn;
  const int32_t lag = static_cast<int32_t>(angle - expected_);
  // Whole turns of lag are pulses that the far sensor missed, unless the shaft is already slowing.
  const int32_t part = static_cast<int32_t>((angle - expected_ + kTurn / 2) % kTurn) - kTurn / 2;
  const bool in_step = part > -kNoise && part < kNoise && (growing_ < 2 || lag < kNoise);
  if (!aligned_ || lagging_ >= kMostLagging) {
    expected_ = angle;
    aligned_ = true;
    lagging_ = growing_ = in_step_ = 0;
  } else if (in_step) {
    expected_ = angle - part + part / 32;
    lagging_ = growing_ = 0;
    if (in_step_ < kProofPulses) ++in_step_;
    else proved_at_ = total;
  } else if (lag < 0) {  // A stray pulse. If it lasts, the angle has changed.
    aligned_ = last_lag_ >= 0;
    lagging_ = growing_ = 0;
  } else {
    if (!lagging_++) {
      first_total_ = total;
      first_angle_ = angle;
      first_lag_ = lag;
      last_lag_ = 0;
    }
    growing_ = lag - last_lag_ >= kGrowth ? growing_ + 1 : 0;
    last_angle_ = angle;
  }
  last_lag_ = in_step ? 0 : lag;
}

FarWatch::Verdict FarWatch::verdict(uint32_t total) const {
  const bool silent = total - seen_at_ > kSilentTurns;
  if (last_lag_ >= kBroken && growing_ >= (silent ? 2 : 3)) return Verdict::kSlowed;
  if (silent) return Verdict::kSilent;
  return lagging_ ? Verdict::kLagging : Verdict::kInStep;
}

bool FarWatch::vouches(uint32_t total) const { return in_step_ == kProofPulses && !lagging_ && total - seen_at_ <= 2; }

// `whole` is the last count for which vouches() held.
FarWatch::Break FarWatch::find_break(uint32_t whole) const {
  if (in_step_ < kProofPulses) {  // It may have been slowing already when the angle was taken.
    const uint32_t earliest = difference(whole < proved_at_ ? whole : proved_at_, kLongestOnset);
    return {earliest, first_total_ - earliest};
  }
  const uint16_t first = root(first_lag_), last = root(last_lag_);
  uint32_t back = last > first ? (last_angle_ - first_angle_) / 16 * first / (last - first) * 16 : 0;
  if (back > kFurthestBack) back = kFurthestBack;
  const uint32_t error = back > kExactlyBack ? back / 4 : 0;
  const uint32_t turns = (back + error + kTurn - 1 - first_angle_ % kTurn) / kTurn;
  return {first_total_ > turns ? first_total_ - turns : 0, (2 * error + kTurn - 1) / kTurn};
}
