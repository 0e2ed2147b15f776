// The levels and the walk through a start, on their own. The pulses come from an even torque, in closed form.
#include <cmath>
#include <set>

#include "check.h"
#include "levels.h"
#include "start.h"

namespace {

constexpr double kTicksInSecond = 15625;  // For a rated speed of 3450 rpm.
constexpr double kWidth = 0.05;           // Of the mark, in turns.
constexpr int kMarks = 12;
constexpr uint8_t kRoom = 72;

struct History {
  History() { levels.use(storage, kRoom); }
  Ticks storage[kRoom];
  Levels levels;
};

// The chain that the walk makes from the last of kMarks. The shaft stood `first` of a turn before the first of them.
Chain walk(History& history, double turns_per_s2, double first, const std::set<int>& lost) {
  const auto tick_at = [=](double turn) { return std::lround(std::sqrt(2 * turn / turns_per_s2) * kTicksInSecond); };
  long changed = -kLongest;
  for (int mark = 0; mark < kMarks; ++mark) {
    if (lost.count(mark)) continue;
    for (long edge : {tick_at(first + mark), tick_at(first + mark + kWidth)}) {
      history.levels.add(std::min<long>(edge - changed, kLongest));
      changed = edge;
    }
  }
  const double turns_per_s = std::sqrt(2 * turns_per_s2 * (first + kMarks - 1));
  const Rim rim = {1, turns(kWidth), turns(kWidth), turns(1 - kWidth), {0}};
  Chain chain = {};
  chain.oldest = Pulses(history.levels);
  chain.oldest_speed = turns_per_s * kTurn * kSpeedTicks / kTicksInSecond;
  chain.widest = rim.width;
  chain.from_rest = kEndless;
  follow_start(chain, rim, chain.oldest_speed);
  return chain;
}

}  // namespace

TEST(a_start_is_followed_to_its_first_mark_wherever_the_shaft_stood) {
  for (double turns_per_s2 : {5.0, 40.0, 140.0})
    for (double first : {0.005, 0.05, 0.3, 0.6, 0.94}) {
      context = std::to_string(turns_per_s2) + " turns/s², from " + std::to_string(first);
      History history;
      const Chain chain = walk(history, turns_per_s2, first, {});
      CHECK_EQUAL(chain.travel, (kMarks - 1) * kTurn);
      CHECK_EQUAL(chain.doubt, 0);
      CHECK_WITHIN(1.0 * chain.from_rest / kTurn, first - 0.2, first + 0.2);
    }
}

TEST(a_start_s_range_holds_whichever_marks_were_lost) {
  for (unsigned pattern = 0; pattern < 1U << (kMarks - 3); ++pattern) {
    context = "pattern " + std::to_string(pattern);
    std::set<int> lost;
    for (int mark = 2; mark < kMarks - 1; ++mark)
      if (pattern >> (mark - 2) & 1) lost.insert(mark);
    History history;
    const Chain chain = walk(history, 140, 0.5, lost);
    // One turn either way is what the supervisor allows for, in a start that was not clean.
    CHECK_WITHIN(kMarks - 1, chain.travel / kTurn - 1, (chain.travel + chain.doubt) / kTurn + 1);
    CHECK_WITHIN(chain.doubt / kTurn, 0, 2 * lost.size() + 3);
  }
}

TEST(a_crack_in_a_mark_is_filled_and_a_burst_is_not_joined_into_one_wide_pulse) {
  History cracked;
  for (Ticks length : {400, 9, 2, 7, 400}) cracked.levels.add(length);
  CHECK_EQUAL(cracked.levels.size(), 3);
  CHECK_EQUAL(cracked.levels[1], 18);

  History burst;
  for (Ticks length : {400, 3, 4, 2, 3, 5, 4, 3, 3, 3, 400}) burst.levels.add(length);
  int whole = 0;
  for (uint8_t place = 0; place < burst.levels.size(); ++place) {
    whole += burst.levels[place];
    if (place % 2) CHECK_WITHIN(burst.levels[place], 2, 5);
  }
  CHECK_EQUAL(whole, 830);
  CHECK_WITHIN(burst.levels.size(), 3, 5);
}
