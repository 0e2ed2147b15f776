// The supervisor's dealings with the two shafts: counting their turns, and judging the speed.
#include "supervisor.h"

namespace {

// The speed is read four times a second.
constexpr uint8_t kLongLevelReadings = 8;  // A long coast-down is level for a moment.
constexpr uint16_t kMostFastReadings = 24;  // Of a speed that is too high and never levels.
constexpr uint16_t kMostOddReadings = 480;  // Likewise, of one too low: twice the longest coast-down.
constexpr uint8_t kMostDoubtInPulses = 64;  // Larger doubts come from a time, and so are in true turns.
constexpr uint8_t kSlipParts = 12;          // A motor's speed is its plate's to one part in so many.
constexpr uint8_t kSameSpeedParts = 32;     // Likewise, the speeds of two shafts that the specimen joins.
constexpr uint8_t kDoubtfulFirstTurns = 2;  // The contactor and the centrifugal switch each give a burst.
constexpr uint16_t kMostRpm = 30000;

constexpr Travel kLastTurn = turns(1.25F);  // From nearer to rest, no mark was left, within the error of that figure.

// One mark more or fewer than the settings name changes the speed by 1 / marks. This is seven tenths of that.
ONE_COPY uint16_t speed_margin(const Settings& settings) { return settings.rpm * 7UL / (10 * settings.marks); }

}  // namespace

void Supervisor::edge(bool high, uint32_t us, bool stale) {
  const Tally tally = shaft_.edge(high, us);
  unseen_.edge(shaft_.level_us());
  Speed likely_speed = record_->settings.variable_speed ? 0 : shaft_.rated_speed();
  if (far_leads_) likely_speed = far_shaft_.speed();
  else count(tally);
  Arrival arrival;
  if (!stale && shaft_.search(likely_speed, record_->run.pairs, arrival)) arrive(arrival);
}

void Supervisor::far_edge(bool high, uint32_t us, bool stale) {
  if (!record_->settings.has_far) return;
  count_far(far_shaft_.edge(high, us));
  Arrival arrival;
  if (stale || !leader().turning() || !far_shaft_.search(leader().speed(), true, arrival)) return;
  // With a keyway or several marks, a shaft that slows passes speeds at which it looks like the motor's.
  const bool in_pace = arrival.level && near(far_shaft_.speed(), shaft_.speed(), kSameSpeedParts);
  if (!in_pace && far_watch_.verdict() == FarWatch::Verdict::kSlowed) return far_shaft_.forget();
  if (!arrival.bridged || arrival.tally.missed) far_watch_.lose_angle();
  if (far_leads_) miss(unseen_.arrival(*record_, arrival));
  count_far(arrival.tally);
}

void Supervisor::count(Tally tally) {
  Run& run = record_->run;
  if (tally.mark) {
    unseen_.mark(run);
    far_turns_unseen_ = 0;
  }
  if (!tally.turns && !tally.extra && !tally.missed) return;
  note(Change::kCounts);
  run.extra += tally.extra;
  miss(tally.missed);
  run.total += tally.turns;
  far_silent_turns_ = smaller(far_silent_turns_ + tally.turns, 255);
  if (tally.turns) end_turn();
}

void Supervisor::count_far(Tally tally) {
  Run& run = record_->run;
  run.far += tally.turns;
  far_turns_unseen_ += tally.turns;
  if (far_leads_) count(tally);
  if (!tally.mark) return;
  // It may have been found while the motor's own count was wrong.
  if (!far_proved_ && !near(far_shaft_.speed(), shaft_.speed(), 3)) return far_shaft_.forget();
  far_silent_ms_ = far_silent_turns_ = 0;
  if (!tally.turns || far_leads_ || !shaft_.steady()) return;
  // The angles are compared only while the motor's is known. Its flywheel would coast on through a power cut.
  const Lag since_mark = shaft_.travel_since_mark(far_shaft_.turn_us());
  if (size_of(since_mark) >= turns(1.5F)) return;
  far_watch_.compare(run.far, shaft_.position(), since_mark, run.total, far_shaft_.crowded());
  // If the specimen is whole, a fresh search will find the far shaft at the motor's speed.
  if (far_watch_.troubled() && far_watch_.verdict() == FarWatch::Verdict::kSlowed) far_shaft_.forget();
}

void Supervisor::arrive(Arrival& arrival) {
  Run& run = record_->run;
  if (far_leads_) {  // The far shaft has counted the chain's turns, but for the part of one.
    arrival.tally.turns = arrival.span_ms = 0;
    arrival.bridged = far_leads_ = false;
  }
  const uint32_t unseen = unseen_.arrival(*record_, arrival);
  miss(unseen);
  if (unseen && !turning_) {  // Other pulses may have passed for the first marks of such a start.
    arrival.tally.turns -= kDoubtfulFirstTurns;
    arrival.tally.missed += kDoubtfulFirstTurns;
  }
  // If the switch has opened, some of the chain may have come before that.
  if (!arrival.bridged) whole_unseen_ms_ += arrival.span_ms;
  if (arrival.close_pairs && !run.pairs && !reached_speed()) {
    run.pairs = true;
    miss(run.total);  // Any earlier chain may have taken each pair for one mark.
  }
  if (!turning_) note(Change::kState);
  turning_ = true;
  blind_ = finding_ = false;
  if (far_watch_.verdict() != FarWatch::Verdict::kSlowed) far_watch_.lose_angle();
  if (!arrival.bridged || arrival.tally.missed) speed_.restart();
  count(arrival.tally);
}

void Supervisor::end_turn() {
  Run& run = record_->run;
  run.rpm = smaller(leader().rpm(), kMostRpm) + 1;
  if (run.state == State::kStarting) run.state = State::kRunning;
  // Nothing that the motor does after the result can change that.
  if (speed_.turn(leader().turn_us(), run.total) && !run.final()) check_speed();
}

void Supervisor::check_speed() {
  const Settings& settings = record_->settings;
  Run& run = record_->run;
  const uint16_t rpm = speed_.rpm();
  const bool level = speed_.level_readings() >= kLevelReadings;
  const bool speed_is_fixed = !settings.variable_speed;
  if (rpm > run.peak_rpm) run.peak_rpm = rpm;
  // The end of a start is rough on any signal.
  if (speed_is_fixed && !level) far_watch_.forget_trouble();
  const bool at_speed = rpm >= settings.rpm - settings.rpm / kSlipParts;
  if (level && speed_is_fixed && !at_speed) doubt_the_speed(rpm);
  if (level || at_speed) sound_total_ = run.total;
  if (!settings.checks_speed || run.state == State::kIdle || run.odd_rpm) return;

  // Only the speed shows a wrong number of marks.
  const bool speed_is_witness = speed_is_fixed || may_be_halved();
  const bool slow = speed_is_witness && settings.marks > 1 && rpm < settings.rpm - speed_margin(settings);
  if (too_fast(rpm)) odd_readings_ += kMostOddReadings / kMostFastReadings;
  else odd_readings_ = slow ? odd_readings_ + 1 : 0;
  if (too_fast(rpm) ? level : slow && speed_.level_readings() >= kLongLevelReadings) {
    run.odd_rpm = rpm;
    note(Change::kState);
  }
  if (run.started() && (run.odd_rpm || odd_readings_ >= kMostOddReadings)) stop(Cause::kSpeed);
}

// The speed is level under the motor's, so each turn that was counted may be more than one.
void Supervisor::doubt_the_speed(uint16_t rpm) {
  const Settings& settings = record_->settings;
  Run& run = record_->run;
  const bool half = near(rpm, settings.rpm / 2, kSlipParts);
  const bool third = near(rpm, settings.rpm / 3, kSlipParts);
  const bool count_may_change = !settings.has_switch || switch_.quiet();
  if (shaft_.may_be_pairs() && half && count_may_change && !reached_speed()) {
    // Two marks close together look like one with a dark middle. Only the speed tells them apart.
    run.total = shaft_.count_pairs(run.total);
    miss(run.missed < kMostDoubtInPulses ? run.missed : kMostDoubtInPulses);
    run.pairs = true;
    far_proved_ = false;
    speed_.restart();
    note(Change::kState);
    return;
  }
  if (!settings.checks_speed) return;
  // Weak marks may have been lost in a rhythm of their own. The extra pulses would then be marks too.
  const bool search_again = run.extra && !searched_again_;
  const uint32_t counted = difference(run.total, sound_total_);
  if (search_again || (settings.marks == 1 && (half || third))) {
    uint8_t hidden_in_each = smaller((settings.rpm - settings.rpm / kSlipParts) / rpm, kMostMarks);
    while (hidden_in_each--) miss(counted);
  }
  if (!search_again) return;
  shaft_.search_again();
  searched_again_ = true;
  far_proved_ = false;
}

// A slow shaft has slow marks, so the filters can then drop longer spikes. At a sixth of the rated speed they drop
// 2.3% of a turn at the rated speed, which is still less than a mark.
uint16_t Supervisor::filter_rpm() const {
  const Settings& settings = record_->settings;
  if (!settings.variable_speed || !motor_on()) return settings.rpm;
  return smaller(larger(record_->run.rpm, settings.rpm / 6), settings.rpm);
}

// True above 2/3 of the rated speed. That rules out merged pairs of marks.
ONE_COPY bool Supervisor::reached_speed() const { return record_->run.peak_rpm > record_->settings.rpm / 3 * 2; }

// With a variable speed, marks with a dark middle could be close pairs on a shaft that turns twice as fast, unless
// that would be over the rated speed.
bool Supervisor::may_be_halved() const {
  const Settings& settings = record_->settings;
  return settings.variable_speed && shaft_.may_be_pairs() && record_->run.peak_rpm < settings.rpm / 15 * 8;
}

bool Supervisor::too_fast(uint16_t rpm) const {
  const Settings& settings = record_->settings;
  const uint16_t margin = speed_margin(settings), quarter = settings.rpm / 4;
  return settings.checks_speed && rpm > settings.rpm + (margin < quarter ? margin : quarter);
}

void Supervisor::follow_shaft(uint32_t now_us) {
  Run& run = record_->run;
  const Tally tally = shaft_.poll(now_us);
  if (!far_leads_) count(tally);
  count_far(far_shaft_.poll(now_us));
  if (shaft_.quiet()) miss(unseen_.quiet(*record_));
  if (turning_ && !leader().turning()) {
    const bool far_can_lead = !far_leads_ && far_proved_ && !far_watch_.slips();
    if (far_can_lead && far_shaft_.following() && far_shaft_.steady()) let_far_shaft_lead();
    else halt();
  }
  if (finding_ && waited_ > finding_time()) {
    finding_ = false;
    blind_ = !unseen_.resting();
  }
  if (run.rpm && !turning_ && !finding_ && (!blind_ || unseen_.coasted_to_rest() || run.final())) {
    run.rpm = 0;
    note(Change::kState);
  }
}

// The far shaft still turns, so the specimen does. Its count differs from D5's by less than a turn at each end.
void Supervisor::let_far_shaft_lead() {
  Run& run = record_->run;
  const uint32_t most = most_turns_in(*record_, run.unseen_ms);
  const uint16_t turn_count = far_turns_unseen_ <= most ? far_turns_unseen_ - (far_turns_unseen_ != 0) : 0;
  run.total += turn_count;
  miss(most - turn_count + 1);
  unseen_.mark(run);
  speed_.restart();
  far_leads_ = true;
  note(Change::kState);
}

// The marks have ceased. Either the shaft had slowed to rest, or the sensor is blind.
void Supervisor::halt() {
  Run& run = record_->run;
  const Travel left = leader().travel_to_rest();
  blind_ = far_leads_ || left >= Counter::kHalting;  // A far shaft halts after a break too, while the motor turns on.
  if (!blind_) {
    // Twice what an even drag gives, since drag may fall with the speed.
    const uint8_t most = left / (kTurn / 2);
    if (left > kLastTurn) miss(most + 2);
    else if (!leader().followed_to_the_end()) miss(larger(most, record_->settings.marks == 1));
    unseen_.assume_rest(run);
  }
  turning_ = far_leads_ = false;
  sound_total_ = run.total;
  if (run.state == State::kRunning) stop(blind_ ? Cause::kSignal : Cause::kStall);
  note(Change::kState);
}
