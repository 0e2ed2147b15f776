// The supervisor's dealings with the two shafts: counting their turns, and judging the speed.
#include "supervisor.h"

namespace {

constexpr uint8_t kLongLevelReadings = 8;  // A long coast-down is level for a moment.
constexpr uint8_t kManyReadings = 16;
constexpr uint16_t kMostFastReadings = 24, kMostOddReadings = 480;
constexpr uint8_t kMostDoubtInPulses = 64;  // Larger doubts come from a time, and so are in true turns.
constexpr uint8_t kNearRestQuarters = 64, kLastTurnQuarters = 5;

// One mark more or fewer than the settings name changes the speed by 1 / marks. This is seven tenths of that.
uint16_t speed_margin(const Settings& settings) { return settings.rpm * 7UL / (10 * settings.marks); }

}  // namespace

void Supervisor::edge(bool high, uint32_t us) {
  unseen_.edge();
  count(shaft_.edge(high, us));
  Arrival arrival;
  // The last turn may have ended with a lamp's first pulse, and so seem faster than any other.
  const Run& run = record_->run;
  if (shaft_.search(reached_speed() ? least(run.rpm, run.peak_rpm) : run.rpm, run.pairs, arrival)) arrive(arrival);
}

void Supervisor::far_edge(bool high, uint32_t us) {
  const Tally tally = far_shaft_.edge(high, us);
  Arrival arrival = {};
  const bool found = far_shaft_.search(record_->run.rpm, false, arrival);
  record_->run.far += tally.turns + arrival.turns;
  if (found || tally.missed) far_watch_.lose_angle();
  if (found || tally.new_turn) far_watch_.far_turn(far_shaft_.turn_us(), record_->run.total);
}

void Supervisor::count(Tally tally) {
  Run& run = record_->run;
  if (tally.mark) unseen_.mark(run);
  if (!tally.turns && !tally.extra && !tally.missed) return;
  note(Change::kCounts);
  run.extra += tally.extra;
  miss(tally.missed);
  skipped_turns_ += tally.missed;
  if (tally.extra || tally.missed) far_watch_.lose_angle();
  run.total += tally.turns;
  if (tally.turns) end_turn();
}

void Supervisor::arrive(const Arrival& arrival) {
  Run& run = record_->run;
  miss(unseen_.arrival(*record_, arrival));
  // If the switch has opened, some of the chain may have come before that.
  if (record_->settings.has_switch && opened_in_motion_ && !switch_.quiet()) miss(arrival.turns);
  if (!turning_) far_watch_.restart(run.total + arrival.turns);  // The far shaft may take longer to find.
  note(turning_ ? Change::kCounts : Change::kState);
  turning_ = true;
  blind_ = finding_ = false;
  if (arrival.in_pairs && !run.pairs && !reached_speed()) {
    run.pairs = true;
    miss(run.total);  // Any earlier chain may have taken each pair for one mark.
  }
  run.total += arrival.turns;
  far_watch_.lose_angle();
  speed_.restart();
  end_turn();
}

void Supervisor::end_turn() {
  Run& run = record_->run;
  far_watch_.motor_turn(shaft_.turn_us(), run.total, shaft_.tracker().steady());
  const uint32_t rpm = 60000000UL / shaft_.period_us();
  run.rpm = static_cast<uint16_t>(rpm < 30000 ? rpm + 1 : 30000);
  if (run.state == State::kStarting) run.state = State::kRunning;
  if (!speed_.turn(shaft_.turn_us(), run.total + skipped_turns_)) return;
  check_speed();
  match_far_shaft();
}

// A far shaft with evenly spaced marks seems to turn a whole number of times as fast.
void Supervisor::match_far_shaft() {
  if (!shaft_.tracker().steady() || !far_shaft_.tracker().steady()) return;
  const uint32_t times = (shaft_.period_us() + far_shaft_.period_us() / 2) / far_shaft_.period_us();
  const uint32_t marks = times * far_shaft_.marks_in_turn();
  if (times < 2 || marks > 2 * kMostMarks) return;
  far_shaft_.set_marks_in_turn(marks);
  far_watch_.lose_angle();
}

void Supervisor::check_speed() {
  const Settings& settings = record_->settings;
  Run& run = record_->run;
  const uint16_t rpm = speed_.rpm();
  const bool level = speed_.level_readings() >= kLevelReadings;
  // Two marks close together look like one with a dark middle. Only the speed tells them apart.
  const bool may_be_pairs = settings.marks % 2 == 0 && shaft_.marks_in_turn() == settings.marks;
  const bool count_may_change = !run.final() && (!settings.has_switch || switch_.quiet());
  half_readings_ = within(rpm, settings.rpm / 2, settings.rpm / 12) ? half_readings_ + 1 : 0;
  const bool at_half_speed = half_readings_ >= (level ? 1 : kManyReadings);
  if (may_be_pairs && count_may_change && at_half_speed && shaft_.tracker().split() && !reached_speed()) {
    run.total = shaft_.count_pairs(run.total);
    miss(run.missed < kMostDoubtInPulses ? run.missed : kMostDoubtInPulses);
    run.pairs = true;
    far_shaft_.set_marks_in_turn(far_shaft_.tracker().pattern().marks);
    far_watch_.restart(run.total);
    speed_.restart();
    note(Change::kState);
    return;
  }
  if (rpm > run.peak_rpm) run.peak_rpm = rpm;
  if (!settings.checks_speed || run.state == State::kIdle || run.odd_rpm) return;

  const bool slow = settings.marks > 1 && rpm < settings.rpm - speed_margin(settings);
  // A speed that never levels is given up on after a time. A coast-down may last a minute.
  if (too_fast(rpm)) odd_readings_ += kMostOddReadings / kMostFastReadings;
  else odd_readings_ = slow ? odd_readings_ + 1 : 0;
  if (too_fast(rpm) ? level : slow && speed_.level_readings() >= kLongLevelReadings) {
    run.odd_rpm = rpm;
    note(Change::kState);
  }
  if (run.started() && (run.odd_rpm || odd_readings_ >= kMostOddReadings)) stop(Cause::kSpeed);
}

// Which it could not, if each pulse were two marks.
bool Supervisor::reached_speed() const { return record_->run.peak_rpm > record_->settings.rpm / 3 * 2; }

bool Supervisor::too_fast(uint16_t rpm) const {
  const Settings& settings = record_->settings;
  const uint16_t margin = speed_margin(settings), quarter = settings.rpm / 4;
  return settings.checks_speed && rpm > settings.rpm + (margin < quarter ? margin : quarter);
}

void Supervisor::follow_shaft(uint32_t now_us) {
  Run& run = record_->run;
  count(shaft_.poll(now_us));
  run.far += far_shaft_.poll(now_us).turns;
  if (shaft_.quiet()) miss(unseen_.quiet(*record_));
  if (turning_ && !shaft_.turning()) halt();
  if (finding_ && waited_ms_ > finding_ms()) {
    finding_ = false;
    blind_ = !unseen_.resting();
  }
  if (run.rpm && !turning_ && !finding_ && (!blind_ || unseen_.coasted_to_rest() || run.final())) {
    run.rpm = 0;
    note(Change::kState);
  }
}

// The marks have ceased. Either the shaft had slowed to rest, or the sensor is blind.
void Supervisor::halt() {
  const uint8_t quarter_turns_left = shaft_.tracker().quarter_turns_left();
  turning_ = false;
  blind_ = quarter_turns_left >= kNearRestQuarters;
  if (!blind_) {
    // Twice what an even drag gives, since drag may fall with the speed.
    if (quarter_turns_left > kLastTurnQuarters) miss(quarter_turns_left / 2 + 2);
    if (!shaft_.followed_to_the_end()) miss(record_->run.unseen_ms * 1000 / shaft_.period_us());
    unseen_.assume_rest(record_->run);
  }
  if (record_->run.state == State::kRunning) stop(blind_ ? Cause::kSignal : Cause::kStall);
  note(Change::kState);
}
