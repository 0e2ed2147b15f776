#include "supervisor.h"

#include "journal.h"

namespace {

constexpr uint16_t kDefaultRpm = 3450;
constexpr uint32_t kResetMs = 2800;  // Twice the bootloader's 1.4 s: opening a port can reset it again.
constexpr uint32_t kWriteMs = 500;   // For a checkpoint to wait its turn and be written.
constexpr uint16_t kStartMs = 5000;
constexpr uint16_t kHeatMs = 500;
constexpr uint8_t kKeepMs = 128;   // The clocks in the record are saved this often.
constexpr uint8_t kChainMarks = 7;  // The fewest that are ever counted.
constexpr uint8_t kFarLagTurns = 32;  // In a run, `whole` is never further behind than this for long.

}  // namespace

void Supervisor::wake(Record& record, bool outage, uint32_t now_ms) {
  record_ = &record;
  shaft_.begin(Counter::Shaft::kMotor, levels_, kMostLevels);
  far_shaft_.begin(Counter::Shaft::kFar, far_levels_, kFarLevels);
  Run& run = record_->run;
  Settings& settings = record_->settings;
  now_ms_ = now_ms;
  if (!settings.rpm) settings.rpm = kDefaultRpm, settings.marks = 1;
  apply_settings();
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
  far_watch_.restart(run.total);
  note(Change::kState);
}

void Supervisor::apply_settings() {
  const Settings& settings = record_->settings;
  shaft_.configure(settings.rpm, settings.marks);
  far_shaft_.configure(settings.rpm, settings.marks);
  motor.fit(settings.motor);
  room.fit(settings.room);
}

void Supervisor::update(const Inputs& inputs) {
  Run& run = record_->run;
  const uint8_t elapsed_ms = static_cast<uint8_t>(inputs.ms - now_ms_);  // The watchdog keeps it under 256.
  const uint8_t step_ms = elapsed_ms < 5 ? elapsed_ms : 5;
  if (static_cast<uint8_t>(inputs.ms ^ now_ms_) >= kKeepMs) note(Change::kCounts);
  now_ms_ = inputs.ms;
  run.awake_ms += elapsed_ms;
  run.raw += inputs.raw_edges;
  unseen_.pass_time(*record_, elapsed_ms);
  switch_.update(inputs.switch_closed, step_ms);
  guard_.update(inputs.guard_closed, step_ms);
  waited_ms_ += elapsed_ms;
  unsafe_ms_ = hazard() < Cause::kHot ? 0 : unsafe_ms_ + elapsed_ms;

  follow_specimen();
  if (turning_ && run.state != State::kIdle && !run.final()) watch_specimen();
  follow_shaft(inputs.us);
  if (run.started()) watch_rig();
}

void Supervisor::follow_specimen() {
  const Settings& settings = record_->settings;
  Run& run = record_->run;
  if (switch_.quiet()) opened_in_motion_ = run.rpm;
  const bool vouches = far_watch_.vouches(run.total);
  far_proved_ |= vouches;
  if (settings.has_switch ? switch_.quiet() : !settings.has_far || vouches) run.whole = run.total;
}

// A specimen is loaded for as long as the shaft turns, so these replace any other cause.
void Supervisor::watch_specimen() {
  const Settings& settings = record_->settings;
  const Run& run = record_->run;
  const FarWatch::Verdict far = far_verdict();
  Cause cause = Cause::kNone;
  uint32_t at = run.total, doubt = 0;
  if (settings.has_switch && !switch_.quiet()) {
    if (!switch_.open() || !opened_in_motion_) return;  // A break just short of the limit is no run-out.
    cause = Cause::kBreakSwitch;
    at = run.whole;
    const bool overdue = run.unseen_ms > Contact::kOpenMs + shaft_.period_us() / 800;
    if (overdue || !shaft_.tracker().locked()) doubt = most_turns_in(*record_, run.unseen_ms);
  } else if (far == FarWatch::Verdict::kSlowed) {
    const FarWatch::Break found = far_watch_.find_break(run.whole);
    cause = Cause::kBreakFar;
    at = found.at;
    doubt = found.doubt;
  } else if (far == FarWatch::Verdict::kLagging) {
    return;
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
  const Run& run = record_->run;
  const Cause cause = hazard();
  if (cause == Cause::kGuard || (cause != Cause::kNone && unsafe_ms_ >= kHeatMs)) {
    stop(cause);
  } else if (settings.has_switch && switch_.open()) {
    stop(Cause::kSwitchAtRest);
  } else if (run.state == State::kRunning) {
    if (far_verdict() == FarWatch::Verdict::kSilent) stop(Cause::kFarSignal, far_watch_.last_seen_at());
  } else if (settings.relay != Relay::kNone && waited_ms_ > kStartMs && waited_ms_ > finding_ms()) {
    stop(Cause::kStall);
  }
}

// A far shaft that has never been in step may only seem slow, because the settings name too few marks. So it
// cannot show a break, and the check of the speed comes first.
FarWatch::Verdict Supervisor::far_verdict() const {
  if (!record_->settings.has_far) return FarWatch::Verdict::kInStep;
  const FarWatch::Verdict verdict = far_watch_.verdict(record_->run.total);
  if (far_proved_) return verdict;
  const bool fails = verdict == FarWatch::Verdict::kSlowed || verdict == FarWatch::Verdict::kSilent;
  return fails && speed_.level_readings() > kLevelReadings ? FarWatch::Verdict::kSilent : FarWatch::Verdict::kInStep;
}

Cause Supervisor::hazard() const {
  const Settings& settings = record_->settings;
  const Temperature& heat = motor.reading();
  if (settings.has_guard && guard_.open()) return Cause::kGuard;
  if (settings.motor == Sensor::kNone) return Cause::kNone;
  if (heat.kind != Temperature::kValid) return Cause::kThermometer;
  return heat.tenths_c > static_cast<int16_t>(settings.max_c * 10) ? Cause::kHot : Cause::kNone;
}

ONE_COPY void Supervisor::stop(Cause cause, uint32_t at) {
  record_->run.state = State::kStopped;
  record_->run.cause = cause;
  record_->run.at = at;
  note(Change::kState);
}

void Supervisor::miss(uint32_t turns) {
  if (!record_->run.final()) record_->run.missed = saturating_sum(record_->run.missed, turns);
}

// How long it may take to see that the shaft turns.
uint16_t Supervisor::finding_ms() const { return 1000 + (kChainMarks + 3) * (60000U / record_->settings.rpm); }

Supervisor::Change Supervisor::take_change() {
  const Change change = change_;
  change_ = Change::kNone;
  return change;
}
