#include "counter.h"

namespace {

constexpr uint32_t kSecondUs = 1000000;
constexpr uint8_t kLeastTickBits = 4;

constexpr uint8_t kQuickestFarHalts = 16;  // A far shaft that breaks loose has little inertia.

constexpr uint8_t kFarSpeedParts = 13;     // The two shafts' speeds agree to one part in so many.
constexpr uint8_t kLevelChainParts = 64;   // So do those at the two ends of a level chain.
constexpr uint8_t kSpeedErrorParts = 200;  // A flywheel's speed is good to one part in so many.

// The evidence that a chain needs, in bits.
constexpr uint8_t kChainBits = 26;       // Noise makes up to a hundred guesses a second, and so needs days for this.
constexpr uint8_t kFreshChainBits = 17;  // After a quiet spell or a mark, there have been few guesses.
constexpr uint8_t kFarChainBits = 11;    // Its speed is known, and it is compared with the other shaft afterwards.

constexpr Travel kFollowing = turns(4);  // Without a proof. A chain needs more, so a search could find none sooner.
constexpr uint16_t kWorkInSecond = 1536;     // For searches. That is about two thirds of the chip's time.
constexpr uint8_t kWorkAtOnce = 192;         // A start needs searches in quick succession.
constexpr Travel kRestTravel = turns(3);     // With no mark for this and for a second, the shaft is not turning.
constexpr uint32_t kLongestHaltUs = 10 * kSecondUs;  // Five turns at the lowest rated speed, 30 rpm.
constexpr Travel kChainTravel = turns(16);   // Enough for a chain of weak marks.
constexpr uint8_t kLampPulses = 4;           // A shaft that starts passes a lamp's rate in fewer.
constexpr uint8_t kSureLampPulses = 24;      // One that levels at that rate is found in fewer.
constexpr uint16_t kSlowRigRpm = 600;        // Such a rig can halt within a few turns.

}  // namespace

ONE_COPY void Counter::use(Ticks* storage, uint8_t room) {
  if (!rated_rpm_) quiet_ = true;  // The first level began before the board did.
  levels_.use(storage, room);
}

void Counter::configure(uint16_t rated_rpm, uint8_t marks) {
  if (rated_rpm == rated_rpm_ && marks == marks_) return;
  rated_rpm_ = rated_rpm;
  marks_ = marks;
  tick_bits_ = kLeastTickBits;
  scale_.second = kSecondUs >> kLeastTickBits;
  while (scaled(scale_.second, 60, rated_rpm) > kTurn) {
    scale_.second /= 2;
    ++tick_bits_;
  }
  scale_.rated_speed = static_cast<uint32_t>(rated_rpm) * (1UL * kTurn * kSpeedTicks / 60) / scale_.second;
  speed_ = 0;
  forget();
}

ONE_COPY void Counter::forget() {
  recent_ = bridgeable_ = false;
  search_again();
}

void Counter::assume_speed(uint16_t rpm) { speed_ = scaled(rpm, scale_.rated_speed, rated_rpm_); }

ONE_COPY void Counter::search_again() {
  tracker_.let_go();
  levels_.clear();
}

uint16_t Counter::as_ms(uint32_t time) const {
  return cut(as_us(time) / 1000);
}

Tally Counter::edge(bool high, uint32_t us) {
  now_ = ticks_at(us);
  level_before_ = level_;
  level_ = quiet_ ? kLongest : smaller(now_ - changed_, kLongest);
  level_us_ = cut(us - changed_us_);
  lamp_.take(level_us_);
  if (lamp_.flickers()) {
    hum_levels_ = 255;
  } else {
    if (hum_levels_) --hum_levels_;
    if (lamp_pulses_ >= kLampPulses) levels_.clear();  // They would lend their rhythm to the next pulses.
    lamp_pulses_ = 0;
  }
  levels_.add(level_);
  changed_ = now_;
  changed_us_ = us;
  high_ = high;
  quiet_ = false;
  Tally tally = {};
  settle(tally);
  if (high == mark_high_) {
    // A lamp, or an input that wavers, leaves no long gap.
    const bool after_gap = tracker_.share_of_step(level_, now_) >= rim_.least_gap / 8 * 3;
    const Tracker::Pulse pulse = tracker_.take(now_, level_, after_gap);
    tally.extra = pulse == Tracker::Pulse::kExtra && tracker_.steady();
    if (pulse == Tracker::Pulse::kNearest) hit_us_ = us;
    settle(tally);
  } else {
    const Ticks since_hit = now_ - ticks_at(hit_us_);
    if (tracker_.locked() && travel_at(speed_, since_hit) < rim_.extent + 4 * kGate) width_ = since_hit;
    if (dazzled()) {
      tracker_.let_go();
      if (lamp_pulses_ < kSureLampPulses) ++lamp_pulses_;
    }
  }
  return tally;
}

// Marks can come at a lamp's rate too. But a lamp's pulses are not at their rate, or are wider. Call it as a pulse ends.
bool Counter::dazzled() const {
  if (!lamp_.flickers()) return false;
  const uint8_t marks = rim_.count;
  const Travel turn = travel_at(speed_, level_ + level_before_) * (marks ? marks : marks_);
  const bool wider = marks && travel_at(speed_, level_) > rim_.extent + rim_.extent / 2 + kGate;
  return wider || size_of(turn - kTurn) > 2 * kGate;
}

void Counter::settle(Tally& tally) {
  const bool was_near_rest = tracker_.near_rest();
  Hit hit;
  if (!tracker_.settle(now_, hit)) return;
  if (!hit.proved) return;
  mark_time_ = hit.time;
  note_mark(hit.evidence < 0 ? hit.proved : 0);
  const uint8_t turn_count = advance(hit.proved);
  tally.mark = true;
  if (!turn_count) return;
  // Near rest, the pulse may be a lamp, or the threshold, on a shaft that has halted.
  const bool hold = (was_near_rest || tracker_.near_rest()) && marks_ != kAnyMarks;
  tally.turns += turn_count + held_ - hold;
  held_ = hold;
}

// With several marks, a turn is timed at one angle whichever mark ends it, so that its time gives the speed.
uint8_t Counter::advance(uint32_t travel) {
  const uint8_t turn_count = (on_rim(position_) + travel) / kTurn;
  position_ += travel;
  if (!turn_count) return 0;
  turn_us_ = hit_us_;
  if (rim_.count > 1) turn_us_ -= as_us(time_for(on_rim(position_), speed_));
  return turn_count;
}

// One late pulse can pass for slowing. So the shaft must be well below its speed, and have slowed for two turns.
// Only a slow rig can halt more abruptly.
void Counter::note_mark(Travel doubtful_step) {
  const Travel to_rest = tracker_.travel_to_rest();
  speed_ = tracker_.speed();
  recent_ = bridgeable_ = true;
  levels_.clear();
  if (to_rest == kEndless) slowing_marks_ = 0;
  else if (slowing_marks_ < 2 * kMostMarks) ++slowing_marks_;
  const bool slowed = slowing_marks_ >= 2 * rim_.count && speed_ < scale_.rated_speed - scale_.rated_speed / 4;
  const Travel was_left = to_rest_ - smaller(to_rest_, doubtful_step);
  to_rest_ = slowed || rated_rpm_ <= kSlowRigRpm ? to_rest : kEndless;
  // Near rest, a pulse far from its time may follow a lost mark, or come after the halt.
  if (doubtful_step && was_left < kFollowing && (was_left < to_rest_ || tracker_.marks_are_lost())) to_rest_ = was_left;
}

bool Counter::following() const {
  return tracker_.locked() && !tracker_.near_rest() && travel_at(speed_, now_ - mark_time_) < kFollowing;
}

Lag Counter::travel_since_mark(uint32_t us) const { return tracker_.travel_since_proof(ticks_at(us)); }

// The newest level must be a pulse, after one of the longer gaps. Edges would be lost if each began a search.
bool Counter::worth_a_search() {
  const uint8_t marks = marks_ ? marks_ : 1;
  if (levels_.size() < 2 * (marks + 5) || lamp_pulses_ == kSureLampPulses) return false;
  const uint16_t paid = smaller(scaled(now_ - searched_, kWorkInSecond, scale_.second), search_work_);
  if (search_work_ - paid > kWorkAtOnce) return false;
  Pulses pulses(levels_);
  const Ticks newest_gap = pulses.gap();
  Ticks bright = 0;
  for (uint8_t pulse = 0; pulse < marks + 3; ++pulse) {
    if (!pulses.step_back() || pulses.gap() / 4 > newest_gap) return false;
    bright += pulses.width();
  }
  if (bright > pulses.age() / 16 * 9) return false;  // Then it is the gaps that have just been read as pulses.
  searched_ = now_;
  search_work_ -= paid;
  return true;
}

void Counter::expect(Speed likely_speed, Expectation& expected) const {
  const Ticks since_mark = now_ - level_ - mark_time_;
  expected.scale = scale_;
  expected.speed = likely_speed;
  expected.fastest = kEndless;
  expected.marks = marks_;
  expected.may_wait = !levels_.nearly_full();
  expected.needed_bits = levels_[0] == kLongest || recent_ ? kFreshChainBits : kChainBits;
  if (marks_ == kAnyMarks) expected.needed_bits = kFarChainBits;
  expected.lamp = lamp_pulses_;
  expected.from_rest = !turning_;
  expected.speed_is_sure = marks_ == kAnyMarks || speed_ > likely_speed - likely_speed / 4;
  expected.hum = hum_levels_ && !expected.speed_is_sure;
  if (recent_) {
    // A speed that was known a moment ago rules out its half and its double, unless the shaft was starting.
    expected.may_wait &= since_mark < patience(scale_) / 2;
    expected.slowest = tracker_.travel_to_rest() < turns(16) ? 0 : speed_ - speed_ / 8 * 3;
    expected.fastest = larger(sum(speed_, speed_ / 2), sum(likely_speed, likely_speed / 8));
    if (speed_ > likely_speed - likely_speed / 8) expected.speed = speed_;
  } else if (marks_ == kAnyMarks) {
    expected.slowest = likely_speed - likely_speed / kFarSpeedParts;
    expected.fastest = likely_speed + likely_speed / kFarSpeedParts;
  }
}

bool Counter::search(Speed likely_speed, bool pairs, Arrival& arrival) {
  if (following() || !worth_a_search()) return false;
  Search found;
  clear(found);
  expect(likely_speed, found.expected);
  found.expected.pairs = pairs;
  found.work = marks_ + 1;
  const bool has_chain = found.find(Pulses(levels_));
  search_work_ += found.work;
  if (!has_chain || counts_early(found)) return false;

  const Chain& chain = found.chain;
  const Speed speed = found.motion.speed_after(0);
  const Travel step_before = found.step_before;
  const Ticks newest_width = levels_[levels_.size() - 1];
  const uint32_t span = chain.oldest_age + newest_width;
  clear(arrival);
  arrival.span_ms = as_ms(span);
  arrival.lead_in_ms = as_ms(chain.oldest.gap());
  arrival.first_turn_ms = as_ms(time_for(kTurn, chain.oldest_speed));
  arrival.widest_us = cut(as_us(time_for(chain.widest, speed)));
  arrival.slowing = chain.oldest_speed - chain.oldest_speed / 8 > speed;
  arrival.level = near(chain.oldest_speed, speed, kLevelChainParts);
  arrival.from_rest = chain.from_rest;
  arrival.step_before = step_before;
  const bool cut_short = levels_.dropped() && chain.oldest.older() <= kMostGlints;
  arrival.clean = !chain.marks_were_lost && chain.doubt < kTurn && !cut_short;
  arrival.close_pairs = chain.close_pairs;
  // After a gap of unknown length, the first mark may be any pulse of the shaft's, and proves no turn.
  Travel between = turning_ ? 0 : step_before;
  const Ticks gap = now_ - span - mark_time_;
  if (!counting_) {
    position_ = 0;
    between = head_start();
    if (marks_ > 1) between += smaller(chain.from_rest, step_before);
  } else if (turning_ && bridgeable_) {
    arrival.bridged = gap > kLongest || gap < patience(scale_);
    if (arrival.bridged) between = bridge(gap > kLongest ? 0 : gap, chain, arrival.tally);
  }
  const Ticks newest_age = chain.newest_age + newest_width;
  mark_time_ = now_ - newest_age;
  hit_us_ = changed_us_ - as_us(newest_age);
  follow(found);
  arrival.tally.missed += chain.doubt / kTurn;
  arrival.tally.turns = advance(between + chain.travel) + held_;
  arrival.tally.mark = true;
  arrival.last_turn_ms = as_ms(time_for(kTurn, speed_));
  held_ = false;
  return true;
}

// With one mark, the count is of its passes. With several it is to the nearest turn, and changes at a mark.
Travel Counter::head_start() const { return marks_ > 1 ? kTurn / 2 + kTurn / 2 / marks_ : kTurn + kMarkAngle; }

// Either edge of a mark that covers half of the rim will do. The one that the shaft stood at would count early.
bool Counter::counts_early(const Search& found) {
  if (found.rim.count > 1 || found.rim.width < turns(0.44F)) return false;
  if (found.chain.from_rest < turns(0.2F) && !rejected_[high_]) rejected_[!high_] = true;
  return rejected_[!high_];
}

// Over a short gap the speed lay between those at its two ends, which bounds the travel in it. Returns the least.
Travel Counter::bridge(Ticks gap, const Chain& chain, Tally& tally) {
  const bool restarted = to_rest_ != kEndless && chain.from_rest != kEndless;  // Then it was slower than both.
  Travel least = restarted ? 0 : travel_at(smaller(speed_, chain.oldest_speed), gap);
  Travel most = travel_at(larger(speed_, chain.oldest_speed), gap);
  const Travel error = most / kSpeedErrorParts + kGate;
  least -= smaller(least, error);
  most = sum(most, error);
  // If a whole number of turns fits and no other could, the chain begins with the mark that was last seen.
  const Travel whole_turns = most - on_rim(most);
  if (most - least < kTurn / 2 && whole_turns >= least) return whole_turns;
  const Travel doubt = sum(most - least, doubt_ + kTurn / 2);
  tally.missed = doubt / kTurn;
  doubt_ = on_rim(doubt) - kTurn / 2;
  return least;
}

void Counter::follow(const Search& found) {
  const Ticks jolt_time = scale_.second / (marks_ == kAnyMarks ? kQuickestFarHalts : kQuickestHalts);
  rim_ = found.rim;
  tracker_.lock(rim_, found.motion, mark_time_, scale_, jolt_time);
  if (found.chain.marks_were_lost) tracker_.expect_lost_marks();
  to_rest_ = kEndless;
  slowing_marks_ = 2 * kMostMarks;
  note_mark(0);
  mark_high_ = !high_;
  dark_middles_ = found.chain.dark_middles;
  rejected_[0] = rejected_[1] = false;
  counting_ = turning_ = true;
}

// Each turn that was counted was two, but for the head start.
uint32_t Counter::count_pairs(uint32_t total) {
  search_again();
  speed_ *= 2;
  dark_middles_ = false;
  return 2 * total - 1 + advance(kTurn + on_rim(position_) - head_start());
}

// `silent_us` is since the last pulse that could have been a mark.
bool Counter::has_stopped(uint32_t silent_us) const {
  if (silent_us < kSecondUs) return false;
  const Travel unseen = scaled(travel_at(speed_, cut(silent_us >> tick_bits_ >> 3)), 8, 1);  // At its last speed.
  const bool gives_pulses = !quiet_ && static_cast<Ticks>(now_ - changed_) < scale_.second / 4;
  // It may have been started again, or be too slow for a new chain within a second.
  if (gives_pulses && (to_rest_ == kEndless ? unseen < kChainTravel : silent_us < 2 * kSecondUs)) return false;
  // A slowing shaft is given three times as long as an even drag would take, in case its last marks go unseen.
  return silent_us > kLongestHaltUs || unseen >= (to_rest_ < kHalting ? 6 * to_rest_ : kRestTravel);
}

Tally Counter::poll(uint32_t now_us) {
  Tally tally = {};
  now_ = ticks_at(now_us);
  const Ticks quiet = now_ - changed_;
  quiet_ |= quiet > kLongest;
  if (!turning_) return tally;
  settle(tally);
  const Ticks since_mark = now_ - mark_time_;
  if (since_mark > patience(scale_)) recent_ = false;
  if (since_mark > kLongest) bridgeable_ = false;
  if (held_ && (quiet >= scale_.second / 4 || travel_at(speed_, quiet) > tracker_.step() / 8)) {
    held_ = false;
    ++tally.turns;
  }
  if (has_stopped(now_us - hit_us_)) {
    tally.missed = held_;
    lost_ = mark_time_ != ticks_at(hit_us_) || tracker_.passed_over_a_pulse();
    if (tracker_.marks_are_lost()) to_rest_ = sum(to_rest_, 2 * kTurn);  // The last ones may be lost too.
    turning_ = held_ = false;
    search_again();
  }
  return tally;
}
