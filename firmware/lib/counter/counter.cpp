#include "counter.h"

namespace {

constexpr uint32_t kMinuteUs = 60000000;
constexpr uint32_t kPatienceUs = 1000000;
constexpr uint16_t kSlowRigRpm = 600;
constexpr uint8_t kLeastTickBits = 4;
constexpr uint8_t kHoldWithinQuarters = 16;  // Of rest.

ONE_COPY bool near(uint16_t value, uint16_t target, uint8_t parts) { return within(value, target, target / parts); }

}  // namespace

void Counter::begin(Shaft shaft, Ticks* storage, uint8_t room) {
  shaft_ = shaft;
  levels_.use(storage, room);
  quiet_ = true;  // The first level began before the board did.
}

void Counter::configure(uint16_t rated_rpm, uint8_t marks) {
  if (rated_rpm == rated_rpm_ && marks == marks_) return;
  rated_rpm_ = rated_rpm;
  marks_ = marks;
  for (tick_bits_ = kLeastTickBits; (rated_turn_ = turn_at(rated_rpm)) > 512;) ++tick_bits_;
  levels_.clear();
  tracker_.unlock();
}

Ticks Counter::turn_at(uint16_t rpm) const { return rpm ? cut(kMinuteUs / rpm >> tick_bits_) : kLongest; }

// Both ends are rounded, so that the errors of successive levels cancel.
Ticks Counter::ticks(uint32_t from_us, uint32_t to_us) const {
  const uint16_t part_of_tick_us = from_us & ((1U << tick_bits_) - 1);
  return cut((to_us - from_us + part_of_tick_us) >> tick_bits_);
}

Tally Counter::edge(bool high, uint32_t us) {
  const uint32_t before_us = changed_us_;
  const Ticks level = quiet_ ? kLongest : ticks(before_us, us);
  changed_us_ = us;
  high_ = high;
  quiet_ = false;
  levels_.add(level);
  Tally tally = {};
  if (high != mark_high_) return tally;
  const Ticks width = ticks(mark_us_, before_us), length = least(width + level, kLongest);
  const Tracker::Judgement judged = tracker_.judge({length, static_cast<Ticks>(length - width)});
  tally.extra = judged.pulse == Tracker::Pulse::kExtra;
  if (judged.pulse != Tracker::Pulse::kMark) return tally;

  levels_.clear();
  mark_us_ = us;
  // Marks that were skipped within a turn do not change the number of turns, so they count.
  tally.missed = judged.skipped / marks_in_turn_;
  tally.turns = advance(judged.skipped % marks_in_turn_ + 1);
  tally.mark = true;
  tally.new_turn = tally.turns;
  // Near rest, the pulse may be a lamp, or the threshold, on a shaft that has halted.
  const bool hold = tally.turns && tracker_.quarter_turns_left() < kHoldWithinQuarters;
  tally.turns += held_ - hold;
  held_ = hold;
  return tally;
}

// The same mark ends every turn, so the times of turns give the speed however the marks are spaced.
uint8_t Counter::advance(uint8_t marks) {
  uint8_t turns = 0;
  for (marks_into_turn_ += marks; marks_into_turn_ >= marks_in_turn_; marks_into_turn_ -= marks_in_turn_) ++turns;
  if (turns) turn_us_ = mark_us_ - as_us(tracker_.pattern().latest(marks_into_turn_));
  return turns;
}

bool Counter::search(uint16_t known_rpm, bool pairs, Arrival& arrival) {
  Chain chain;
  // A search takes milliseconds, and longer with more marks. Edges would be lost if each one began a search.
  if (edges_to_search_ && --edges_to_search_) return false;
  // The pattern may have fewer marks than the settings name, and that is tried first.
  uint8_t marks_in_turn = shaft_ == Shaft::kFar ? 1 : pairs ? (marks_ + 1) / 2 : marks_;
  for (;; marks_in_turn = marks_) {
    if (worth_a_search(levels_, marks_in_turn)) {
      edges_to_search_ = (marks_in_turn - 1) | 1;  // An odd number, so that both levels get their turn.
      const bool found = find_chain(levels_, marks_in_turn, shaft_ == Shaft::kMotor, chain);
      if (found && (chain.split || !pairs || marks_in_turn == marks_)) break;
    }
    if (marks_in_turn == marks_) return false;
  }
  // Either edge of a mark that covers half of the rim will do. The one that the shaft stood at would count early.
  const Step step = chain.pattern.last();
  const bool counts_early =
      marks_in_turn == 1 && chain.stood_at_first_mark && step.gap <= step.width() + step.width() / 8;
  if (counts_early && !shunned_[!high_]) shunned_[high_] = true;
  if (counts_early && shunned_[high_]) return false;
  shunned_[0] = shunned_[1] = false;
  const bool believed = believes(chain, known_rpm);
  levels_.clear();
  if (!believed) return false;

  tracker_.lock(chain.pattern, rated_turn_ + rated_turn_ / 2, rated_rpm_ <= kSlowRigRpm, shaft_ == Shaft::kFar);
  // The count is to the nearest turn.
  if (!marks_in_turn_) marks_into_turn_ = head_start_ = (marks_in_turn - chain.stood_at_first_mark) / 2;
  marks_in_turn_ = marks_in_turn;
  mark_high_ = high_;
  mark_us_ = changed_us_;
  held_ = false;
  turning_ = true;
  arrival.turns = advance(chain.marks);
  arrival.span_ms = as_us(chain.span) / 1000;
  arrival.lead_in_ms = as_us(chain.lead_in) / 1000;
  arrival.first_turn_ms = cut(as_us(chain.first_turn) / 1000);
  arrival.quarter_turns_before = chain.quarter_turns_before;
  arrival.start = chain.start;
  arrival.in_pairs = chain.in_pairs && marks_in_turn == marks_;
  return true;
}

bool Counter::believes(const Chain& chain, uint16_t known_rpm) const {
  const Ticks turn = chain.pattern.turn(), known_turn = turn_at(known_rpm);
  const bool goes_on = near(turn, known_turn, 64);
  const bool from_rest = chain.start != Start::kAtSpeed;
  // Marks that are often lost can make a pattern with one too many or too few. Its speed gives it away.
  if (turning_ && marks_ > 1 && shaft_ == Shaft::kMotor) {
    const bool slowing = chain.pattern.ratio > kSame + kSame / 64;
    if (near(known_turn, rated_turn_, 16) && !near(turn, known_turn, 12)) return false;
    if (!slowing && turn - turn / 4 > known_turn) return false;
  }
  if (like_a_lamp(chain)) return near(turn, rated_turn_, 6) && (goes_on || from_rest);
  const bool starts = from_rest && chain.first_turn > rated_turn_;
  return goes_on || starts || shaft_ == Shaft::kFar || turn + turn / 4 >= rated_turn_;
}

// A lamp flickers at twice the mains' frequency. One with a single diode is on for half of each cycle.
bool Counter::like_a_lamp(const Chain& chain) const {
  if (!chain.even_steps) return false;
  const uint16_t step_us = cut(as_us(chain.even_span) / chain.even_steps);
  if (near(step_us, 10000, 100) || near(step_us, 8333, 100)) return true;
  const Step step = chain.pattern.a_turn_ago();
  return step.width() > step.length / 3 && (near(step_us, 20000, 100) || near(step_us, 16667, 100));
}

Tally Counter::poll(uint32_t now_us) {
  Tally tally = {};
  const Ticks quiet = quiet_ ? kLongest : ticks(changed_us_, now_us);
  const uint32_t silent_us = now_us - mark_us_;
  quiet_ = quiet == kLongest;
  if (held_ && quiet > tracker_.pattern().latest(1) / 8) held_ = false, tally.turns = 1;
  if (turning_ && silent_us > kPatienceUs && silent_us > 3 * period_us()) {
    tally.missed = held_;
    lost_ = !tracker_.locked() || !tracker_.halting();
    turning_ = held_ = false;
    tracker_.unlock();
  }
  return tally;
}

void Counter::begin_count() {
  if (!turning_) marks_in_turn_ = 0;
}

uint32_t Counter::count_pairs(uint32_t turns) {
  const uint8_t half = marks_in_turn_ / 2;
  tracker_.halve_turn();
  marks_in_turn_ = half;
  // The head start is made half of the long turn, which is one whole turn, and that is taken off.
  marks_into_turn_ += half - head_start_ + (half - 1) / 2;
  return 2 * turns + advance(0) - 1;
}

