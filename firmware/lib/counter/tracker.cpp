#include "tracker.h"

namespace {

// The gate.
constexpr Travel kTravelPerWidening = 256;    // Of coasting, since the speed is known to about 0.4%.
constexpr uint8_t kSpreadScale = 24;          // Keeps the fractions of a small spread.
constexpr uint8_t kSpreadsInGate = 3;         // A lag that the flywheel took in can come back three times as large.
constexpr Travel kWidestGate = turns(0.12F);  // With one mark. A hit in a wider gate would prove nothing.
constexpr Travel kSteadyLag = turns(0.025F);  // A far shaft's lag is measured against this flywheel.
constexpr Travel kNearRest = turns(4);        // From here on, each turn is over an eighth longer than the last.

// For how long the flywheel remembers, in parts of a second. A clean signal is followed at once, so that a power
// cut is too. Where marks are lost, another pulse may be taken for one, and the speed must be good to coast on.
constexpr uint8_t kCleanMemories = 128;
constexpr uint8_t kLossyMemories = 8;
constexpr Travel kUnevenMemory = turns(0.35F);  // More, since the places of several marks are not exact.
constexpr uint16_t kMostCorrections = 256;      // In a second. Each takes the chip 0.25 ms.
constexpr uint8_t kTurnsUntilClean = 16;
constexpr uint8_t kLossyJoltParts = 4;  // Where marks are lost, a late pulse could as well be another.

// The proof is Wald's sequential test, in bits, of "half of the pulses are marks" against "all are chance".
// One pulse in 32 falls in the narrowest gate by chance, so a hit there is 4 bits for, and an extra is 1 against.
constexpr int8_t kBitsOfAHit = 4;
constexpr int8_t kProof = 5;  // So one hit alone is not enough.
constexpr int8_t kHopeless = -12;
constexpr int8_t kFullTrust = 24;  // A power cut, or the end of a start, costs up to about this.
constexpr uint8_t kMostPlainExtras = 4;  // Between two marks. With more, a gate is soon hit by chance.

}  // namespace

void Tracker::lock(Rim& rim, const Flywheel& flywheel, Ticks time, Scale scale, Ticks jolt_time) {
  clear(*this);
  rim_ = &rim;
  flywheel_ = flywheel;
  scale_ = scale;
  jolt_time_ = jolt_time;
  hit_time_ = time;
  locked_ = true;
  step_ = rim.step(0);
  look_ahead();
}

void Tracker::expect_lost_marks() { marks_until_clean_ = kTurnsUntilClean * rim_->count; }

Tracker::Pulse Tracker::take(Ticks time, Ticks gap, bool like_a_mark) {
  if (!locked_) return Pulse::kPartOfAMark;
  const Ticks elapsed = time - hit_time_;
  const Travel travel = flywheel_.travel_in(elapsed);
  const Travel extent = smaller(rim_->extent, step_ - step_ / 4 - kGate);  // The marks may differ in width.
  if (travel < (backward_ ? 0 : extent) + kGate) return Pulse::kPartOfAMark;

  Target target = nearest_mark(travel);
  const bool in_gate = aim(travel, elapsed, like_a_mark, target);
  const Lag lag = travel - target.ahead;
  const bool nearest = in_gate && (!has_nearest_ || size_of(lag) < size_of(lag_));
  // This pulse is left over, or else the one that was the nearest. Chatter and a dark middle are parts of a mark.
  const Travel into_mark = has_nearest_ ? size_of(lag - lag_) : backward_ ? -lag : lag;
  const bool in_mark = into_mark < extent;
  const bool chatter = near_rest() ? gap < elapsed / 8 : travel_at(speed_, gap) < kGate / 2;
  const bool after_mark = near_rest() && travel < extent + extent / 2;  // It may have passed more slowly.
  const bool adds_an_extra = (has_nearest_ || !nearest) && !in_mark && !after_mark && !chatter;
  if (adds_an_extra && extras_ < -kHopeless) ++extras_;
  if (!nearest) return adds_an_extra ? Pulse::kExtra : Pulse::kPartOfAMark;
  target_ = target;
  nearest_time_ = time;
  lag_ = lag;
  wait_ = lag < 0 ? scaled(elapsed, smaller(-2 * lag, rim_->step(target.mark) / 2), travel) : 0;
  has_nearest_ = true;
  return Pulse::kNearest;
}

Tracker::Target Tracker::nearest_mark(Travel travel) const {
  Target target = {step_, rim_->after(last_mark_)};
  if (travel > step_) target.ahead += (travel - step_) / kTurn * kTurn;
  while (travel > target.ahead && travel - target.ahead > rim_->step(target.mark) / 2) {
    target.ahead = sum(target.ahead, rim_->step(target.mark));
    target.mark = rim_->after(target.mark);
  }
  return target;
}

// Whether a pulse is in the gate of the nearest mark, or of the next. `target` becomes that mark.
bool Tracker::aim(Travel travel, Ticks elapsed, bool like_a_mark, Target& target) const {
  const Travel steady_gate = kGate + spread_ / (kSpreadScale / kSpreadsInGate);
  const Travel lag = size_of(travel - target.ahead);
  Travel gate = steady_gate + (target.ahead - step_) / kTravelPerWidening;
  // The trend is known to about a half. If that is half a step, a pulse on the grid could be any mark.
  const Travel doubt = lag > gate || target.ahead != step_ ? flywheel_.trend_in(elapsed) / 2 : 0;
  if (lag > gate) gate = sum(gate, doubt);
  if (lag > 2 * kGate) gate = smaller(gate, kWidestGate / rim_->count);
  const bool one_mark_fits = target.ahead == step_ || doubt < kTurn / 2 / rim_->count;
  const bool on_grid = lag <= gate && one_mark_fits && (like_a_mark || !near_rest());
  if (on_grid && (!near_rest() || marks_until_clean_)) return true;
  // Or else the speed has changed, and it is the next mark.
  if (!like_a_mark || travel < step_ / 2) return on_grid;
  const bool late = travel > step_;
  const Travel off_by = late ? travel - step_ : step_ - travel;
  // A shaft that is well on its way from rest, or to it, is not so late. That pulse follows a lost mark.
  const bool under_way = to_rest_ > 2 * step_ && speed_ < scale_.rated_speed / 2;
  if (under_way && off_by > step_ / 2 + step_ / 8 + 2 * kGate) return on_grid;
  if (off_by > sum(steady_gate, room_for_change(late))) return on_grid;
  target = {step_, rim_->after(last_mark_)};
  return true;
}

// How far a change of acceleration can move the next mark. The trend may cease or double, and a shaft can lose its
// power at any time.
Travel Tracker::room_for_change(bool late) const {
  const Ticks time = time_for(rim_->count == 1 ? step_ : step_ + kUnevenMemory, speed_);
  const Travel trend = flywheel_.trend_in(time);
  if (!late) return trust_ ? trend : sum(trend, trend);  // A guess of the trend is rougher.
  const Travel jolt = scaled(travel_at(scale_.rated_speed, time), time / 2, jolt_time_);
  return sum(trend, marks_until_clean_ ? jolt / kLossyJoltParts : jolt);
}

bool Tracker::settle(Ticks now, Hit& hit) {
  if (!locked_) return false;
  if (!has_nearest_) {
    const Ticks elapsed = now - hit_time_;
    const bool overdue = elapsed > patience(scale_) && travel_at(speed_, elapsed) > kNearRest;
    if (overdue || elapsed > kLongest) let_go();
    return false;
  }
  if (static_cast<Ticks>(now - nearest_time_) < wait_) return false;
  has_nearest_ = false;
  hit = {nearest_time_, 0, evidence(), target_.mark, target_.ahead != step_};
  evidence_ += hit.evidence;
  trust_ = trust_ + hit.evidence < kFullTrust ? trust_ + hit.evidence : kFullTrust;
  // The very next mark needs no proof: no shaft can lose a turn in so short a time. But a slow one can be
  // started again, and new extras may then be its marks.
  const bool may_restart = speed_ < scale_.rated_speed / 4 && !backward_ && room_for_change(true) > kTurn / 8;
  const bool plain = !unproved_ && !hit.after_lost_mark && extras_ <= (may_restart ? extras_before_ : kMostPlainExtras);
  unproved_ = sum(unproved_, target_.ahead);
  if (hit.after_lost_mark) expect_lost_marks();
  follow();
  if (unproved_ > kEndless - kTurn || trust_ <= kHopeless || evidence_ <= kHopeless) {
    let_go();
  } else if (plain || evidence_ >= kProof) {
    hit.proved = unproved_;
    unproved_ = evidence_ = 0;
  }
  return true;
}

// Twice as many marks make a hit twice as likely by chance. Twice the lag does that too, and a mark less likely.
int8_t Tracker::evidence() const {
  int8_t bits = kBitsOfAHit;
  for (uint8_t marks = rim_->count - 1; marks; marks /= 2) --bits;
  for (Travel gate = kGate; gate < size_of(lag_) && bits >= 0; gate *= 2) bits -= 2;
  return bits - extras_;
}

// Returns the flywheel's memory. Where marks are lost it grows as a fit to all of the marks would, unless lags of one
// sign show that the motion has changed.
Ticks Tracker::remember(Ticks elapsed) {
  const bool late = lag_ > 0;
  if (!marks_until_clean_) memory_ = 0;
  else if (size_of(lag_) > kGate && late == was_late_) memory_ /= 2;
  else memory_ = smaller(memory_ + elapsed / 4, scale_.second / kLossyMemories);
  was_late_ = late;
  const Ticks memory = memory_ + scale_.second / kCleanMemories;
  return rim_->count == 1 ? memory : sum(memory, time_for(kUnevenMemory, speed_));
}

ONE_COPY void Tracker::correct() {
  const uint8_t gain = scaled(255, uncorrected_, sum(uncorrected_, remember(uncorrected_)));
  const Travel lag = smaller(size_of(lag_), kTurn);
  flywheel_.correct(uncorrected_, lag_, gain);
  spread_ += static_cast<int32_t>(static_cast<Lag>(lag * kSpreadScale - spread_)) * gain >> 8;
  uncorrected_ = 0;
  look_ahead();
}

void Tracker::follow() {
  const Ticks elapsed = nearest_time_ - hit_time_;
  flywheel_.move_on(elapsed, lag_);
  uncorrected_ += elapsed;
  if (uncorrected_ >= scale_.second / kMostCorrections) correct();
  hit_time_ = nearest_time_;
  last_mark_ = target_.mark;
  extras_before_ = extras_;
  extras_ = 0;
  if (marks_until_clean_) {
    --marks_until_clean_;
  } else if (last_mark_ && size_of(lag_) > 1) {
    // The mark's place is learned a step at a time. The first stays where it is, or the whole rim could creep round.
    const Lag move = lag_ < 0 ? -1 : 1;
    rim_->starts[last_mark_] += move;
    unproved_ += move;
  }
  step_ = rim_->step(last_mark_);
}

void Tracker::look_ahead() {
  speed_ = flywheel_.speed_after(0);
  to_rest_ = flywheel_.travel_to_rest();
}

bool Tracker::near_rest() const { return to_rest_ < kNearRest; }

bool Tracker::steady() const { return locked_ && spread_ < kSteadyLag * kSpreadScale && to_rest_ > 2 * kNearRest; }

ONE_COPY Travel Tracker::travel_since_proof(Ticks time) const {
  const Ticks elapsed = time - hit_time_;
  if (elapsed > kLongest) return unproved_ - travel_at(speed_, -elapsed);  // It was before the last hit.
  return unproved_ + flywheel_.travel_in(elapsed);
}
