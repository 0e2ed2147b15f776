#include "supervisor.h"

#include "journal.h"

namespace {

constexpr uint16_t kDefaultRpm = 3450;
constexpr uint32_t kResetMs = 2800;  // Twice the bootloader's 1.4 s: opening a port can reset it again.
constexpr uint32_t kWriteMs = 500;   // For a checkpoint to wait its turn and be written.
constexpr uint8_t kSlowRampS = 10;  // A ramp of a minute has by then made 50 turns at 3450 rpm.
// An edge's time wraps after the first of these. In a pass of the loop that is as long as the second, one may have
// waited for that. Only too many marks a second make the loop so slow.
constexpr uint8_t kEdgeClockMs = 66;
constexpr uint8_t kOverloadMs = 62;
constexpr uint16_t kHeatMs = 500;
constexpr uint8_t kEighthMs = 128;  // Near enough an eighth of a second.
constexpr uint8_t kChainMarks = 7;  // The fewest that are ever counted.
// The far shaft is lost after both: the tracker's patience, and more turns than a chain needs.
constexpr uint16_t kFarSilenceMs = 600;
constexpr uint8_t kFarSilentTurns = 12;
// A weak mark takes longer to find again.
constexpr uint16_t kTroubledSilenceMs = 2500;
constexpr uint8_t kTroubledSilentTurns = 48;
constexpr uint8_t kFarLagTurns = 32;  // In a run, `whole` is never further behind than this for long.

}  // namespace

ONE_COPY void Supervisor::wake(Record& record, bool outage) {
  record_ = &record;
  Run& run = record_->run;
  Settings& settings = record_->settings;
  if (!settings.rpm) {
    settings.rpm = kDefaultRpm;
    settings.marks = 1;
  }
  apply_settings();
  shaft_.assume_speed(run.rpm);
  uint16_t dark_ms = kResetMs;
  if (outage && run.started()) {  // The checkpoint has only the total.
    const uint8_t lag = settings.has_far && !settings.has_switch ? kFarLagTurns : 0;
    if (run.total > run.whole + lag) run.whole = run.total - lag;
  }
  opened_in_motion_ = run.rpm;
  if ((run.started() || run.rpm) && !run.final()) {
    // A chain of marks may have been under way before, and another may be cut short after.
    miss(most_turns_in(*record_, outage ? kResetMs + Journal::kIntervalMs + kWriteMs : kResetMs) + 2 * kChainMarks);
    if (run.rpm) miss(most_turns_in(*record_, run.unseen_ms));
    dark_ms = 0;
    ++(outage ? run.outages : run.resets);
    if (run.started()) stop(outage ? Cause::kOutage : Cause::kReset);
  }
  unseen_.wake(*record_, dark_ms);
  finding_ = run.rpm;
  far_proved_ = run.whole && reached_speed() && !too_fast(run.peak_rpm);
  sound_total_ = run.total;
  note(Change::kState);
}

void Supervisor::apply_settings() {
  const Settings& settings = record_->settings;
  shaft_.use(levels_, kMostLevels - (settings.has_far ? kFarLevels : 0));
  far_shaft_.use(levels_ + kMostLevels - kFarLevels, kFarLevels);
  shaft_.configure(settings.rpm, settings.marks);
  far_shaft_.configure(settings.rpm, Counter::kAnyMarks);
  motor.fit(settings.motor);
  room.fit(settings.room);
}

void Supervisor::update(const Inputs& inputs) {
  Run& run = record_->run;
  const uint8_t elapsed_ms = inputs.ms - now_ms_;  // The watchdog keeps it under 256.
  const uint8_t step_ms = elapsed_ms < 5 ? elapsed_ms : 5;
  if ((inputs.ms ^ now_ms_) >= kEighthMs) {
    waited_ = sum(waited_, 1);
    note(Change::kCounts);  // So that the clocks in the record are saved.
  }
  now_ms_ = inputs.ms;
  run.awake_ms += elapsed_ms;
  run.raw += inputs.raw_edges;
  unseen_.pass_time(*record_, elapsed_ms);
  if (elapsed_ms > kOverloadMs && turning_) miss(most_turns_in(*record_, kEdgeClockMs));
  switch_.update(inputs.switch_closed, step_ms);
  guard_.update(inputs.guard_closed, step_ms);
  if (run.state != State::kRunning) far_silent_ms_ = 0;
  else if (far_silent_ms_ < kTroubledSilenceMs) far_silent_ms_ += elapsed_ms;
  unsafe_ms_ = hazard() < Cause::kHot ? 0 : unsafe_ms_ + elapsed_ms;

  follow_specimen();
  if (turning_ && run.state != State::kIdle && !run.final()) watch_specimen();
  follow_shaft(inputs.us);
  if (run.started()) watch_rig();
}

// The switch is the better witness. The far shaft speaks only where there is none.
void Supervisor::follow_specimen() {
  const Settings& settings = record_->settings;
  Run& run = record_->run;
  const bool far_vouches = far_watch_.vouches(run.total);
  far_proved_ |= far_vouches;
  if (switch_.quiet()) {
    opened_in_motion_ = run.rpm;
    whole_unseen_ms_ = run.unseen_ms;
  }
  if (settings.has_switch ? switch_.quiet() : !settings.has_far || far_vouches) run.whole = run.total;
}

// A specimen is loaded for as long as the shaft turns, so a break or the run-out replaces any other cause.
ONE_COPY void Supervisor::watch_specimen() {
  const Settings& settings = record_->settings;
  const Run& run = record_->run;
  Cause cause = Cause::kNone;
  uint32_t at = run.total;
  uint32_t doubt = 0;
  if (settings.has_switch) {
    if (!switch_.quiet()) {
      if (!switch_.open() || !opened_in_motion_) return;  // A break just short of the limit is no run-out.
      cause = Cause::kBreakSwitch;
      at = run.whole;
      // The next mark was overdue if a turn and a quarter had passed, by a clock that counts milliseconds.
      if (whole_unseen_ms_ > scaled(15000, 5, run.rpm | 1) + 1U) doubt = most_turns_in(*record_, whole_unseen_ms_);
    }
  } else if (settings.has_far && far_proved_) {
    const FarWatch::Verdict far = far_watch_.verdict();
    if (far == FarWatch::Verdict::kLagging) return;
    if (far == FarWatch::Verdict::kInStep) at = difference(at, FarWatch::kProofTurns);
    if (far == FarWatch::Verdict::kSlowed) {
      if (far_watch_.troubled() && !far_is_lost()) return;
      const FarWatch::Break found = far_watch_.find_break(run.total);
      cause = Cause::kBreakFar;
      at = difference(found.rough ? run.whole : run.total, found.earliest);
      doubt = difference(run.total - found.latest, at);
    }
  }
  if (settings.limit && at >= settings.limit && !too_fast(run.peak_rpm)) {
    stop(Cause::kRunout, settings.limit);
  } else if (cause != Cause::kNone) {
    miss(doubt);
    stop(cause, at);
  }
}

void Supervisor::watch_rig() {
  const Settings& settings = record_->settings;
  const Cause cause = hazard();
  if (cause == Cause::kGuard || (cause != Cause::kNone && unsafe_ms_ >= kHeatMs)) {
    stop(cause);
  } else if (settings.has_switch && switch_.open()) {
    stop(Cause::kSwitchAtRest);
  } else if (!settings.has_switch && far_is_lost()) {
    stop(Cause::kFarSignal, difference(record_->run.total, far_silent_turns_));
  } else if (start_is_overdue()) {
    stop(Cause::kStall);
  }
}

// A far shaft that has never been in step may only seem slow, because the settings name too few marks. So the
// check of the speed comes first.
bool Supervisor::far_is_lost() const {
  if (!record_->settings.has_far || far_silent_ms_ < kFarSilenceMs) return false;
  if (far_watch_.troubled() && (far_silent_ms_ < kTroubledSilenceMs || far_silent_turns_ < kTroubledSilentTurns)) return false;
  return far_silent_turns_ > kFarSilentTurns && (far_proved_ || speed_.level_readings() > kLevelReadings);
}

// An inverter's first turns may be very slow. Its edges show that it is under way.
bool Supervisor::start_is_overdue() const {
  const Settings& settings = record_->settings;
  if (record_->run.state != State::kStarting || settings.relay == Relay::kNone) return false;
  uint16_t allowed_s = settings.start_within_s;
  if (settings.variable_speed && unseen_.restless()) allowed_s += kSlowRampS;
  return waited_ > 8 * allowed_s && waited_ > finding_time();
}

Cause Supervisor::hazard() const {
  const Settings& settings = record_->settings;
  const Temperature& heat = motor.reading();
  if (settings.has_guard && guard_.open()) return Cause::kGuard;
  if (settings.motor == Sensor::kNone) return Cause::kNone;
  if (heat.kind != Temperature::kValid) return Cause::kThermometer;
  return heat.tenths_c > static_cast<int16_t>(settings.max_c * 10) ? Cause::kHot : Cause::kNone;
}

void Supervisor::stop(Cause cause, uint32_t at) {
  if (cause != Cause::kSpeed && may_be_halved()) miss(record_->run.total + 2);
  record_->run.state = State::kStopped;
  record_->run.cause = cause;
  record_->run.at = at;
  note(Change::kState);
}

void Supervisor::miss(uint32_t turns) {
  if (!record_->run.final()) record_->run.missed = saturating_sum(record_->run.missed, turns);
}

// How long it may take to see that the shaft turns, in eighths of a second.
uint8_t Supervisor::finding_time() const { return 8 + 8U * 60 * (kChainMarks + 3) / record_->settings.rpm; }

Supervisor::Change Supervisor::take_change() {
  const Change change = change_;
  change_ = Change::kNone;
  return change;
}
