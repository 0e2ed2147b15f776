// The flywheel and the tracker on their own. The pulses come from closed-form motions, in seconds and turns.
#include <algorithm>
#include <cmath>
#include <functional>
#include <random>
#include <vector>

#include "check.h"
#include "tracker.h"

namespace {

// The counter's units for a rated speed of 3450 rpm.
constexpr double kTicksInSecond = 15625;
constexpr double kRatedHz = 57.5;
constexpr Scale kScale = {static_cast<Speed>(kRatedHz * kTurn * kSpeedTicks / kTicksInSecond), 15625};
constexpr long kPollTicks = 31;  // 2 ms.

using Motion = std::function<double(double)>;  // The time at which the shaft has made so many turns.
using Times = std::vector<double>;

Motion level(double hertz) {
  return [hertz](double turn) { return turn / hertz; };
}

long ticks(double seconds) { return std::lround(seconds * kTicksInSecond); }

// When the place at `angle` passes the sensor, in each of the turns from `first` to `last`.
void add_passes(Times& pulses, const Motion& motion, int first, int last, double angle = 0) {
  for (int turn = first; turn <= last; ++turn) pulses.push_back(motion(turn + angle));
}

// A tracker that is locked at time 0, on a mark, and what it has made of the pulses since.
struct Follower {
  explicit Follower(const Motion& motion, std::initializer_list<double> angles = {0}) {
    for (double angle : angles) rim.starts[rim.count++] = turns(angle);
    rim.width = rim.extent = turns(0.04F);
    Flywheel flywheel = {};
    flywheel.set_level(4 * kTurn, -ticks(motion(-4)));
    tracker.lock(rim, flywheel, 0, kScale, kScale.second / 2);
  }

  void wait_until(long time) {
    while (now < time) {
      now = std::min(now + kPollTicks, time);
      settle();
    }
  }

  void feed(Times pulses) {
    std::sort(pulses.begin(), pulses.end());
    for (double seconds : pulses) {
      wait_until(ticks(seconds));
      const long gap = std::min<long>(now - last_pulse, kLongest);
      extras += tracker.take(now, gap, true) == Tracker::Pulse::kExtra;
      last_pulse = now;
      settle();
    }
    wait_until(now + 2 * kPollTicks);
  }

  void settle() {
    Hit hit;
    if (!tracker.settle(now, hit)) return;
    hits.push_back(hit);
    proved_turns += static_cast<double>(hit.proved) / kTurn;
  }

  Rim rim = {};
  Tracker tracker;
  std::vector<Hit> hits;
  double proved_turns = 0;
  int extras = 0;
  long now = 0;
  long last_pulse = 0;
};

}  // namespace

TEST(tracking_a_level_speed_is_exact_across_the_wrap_of_time) {
  for (double hertz : {6.0, 19.3, 50.0, kRatedHz, 60.0, 71.0}) {
    context = std::to_string(hertz) + " Hz";
    Times pulses;
    add_passes(pulses, level(hertz), 1, 2000);
    Follower follower(level(hertz));
    follower.feed(pulses);
    CHECK_EQUAL(follower.proved_turns, 2000);
    CHECK_EQUAL(follower.extras, 0);
    CHECK(follower.tracker.steady());
    CHECK_WITHIN(follower.tracker.speed() * kTicksInSecond / kTurn / kSpeedTicks / hertz, 0.99, 1.01);
  }
}

TEST(tracking_uneven_marks_adds_up_to_whole_turns) {
  const Motion motion = level(kRatedHz);
  Times pulses;
  add_passes(pulses, motion, 1, 500);
  for (double angle : {0.2, 0.55}) add_passes(pulses, motion, 0, 499, angle);
  Follower follower(motion, {0, 0.2, 0.55});
  follower.feed(pulses);
  CHECK_EQUAL(follower.proved_turns, 500);
  CHECK_EQUAL(follower.extras, 0);
}

TEST(tracking_takes_a_keyway_at_any_angle_for_an_extra) {
  const Motion motion = level(kRatedHz);
  for (int hundredths = 7; hundredths <= 93; ++hundredths) {
    context = "at " + std::to_string(hundredths) + "% of a turn";
    Times pulses;
    add_passes(pulses, motion, 1, 200);
    add_passes(pulses, motion, 0, 199, hundredths / 100.0);
    Follower follower(motion);
    follower.feed(pulses);
    CHECK_EQUAL(follower.proved_turns, 200);
    CHECK_EQUAL(follower.extras, 200);
    for (size_t turn = 1; turn <= follower.hits.size(); ++turn)
      CHECK_EQUAL(follower.hits[turn - 1].time, ticks(motion(turn)) % 65536);
  }
}

TEST(tracking_takes_the_nearer_of_two_pulses_in_a_gate) {
  const Motion motion = level(20);
  for (double nearer : {-0.004, 0.004}) {
    context = "the nearer is " + std::to_string(nearer) + " of a turn late";
    const double further = -3 * nearer;
    for (const Times& offsets : {Times{further}, Times{further, nearer}}) {
      Times pulses;
      add_passes(pulses, motion, 1, 19);
      for (double offset : offsets) pulses.push_back(motion(20 + offset));
      Follower follower(motion);
      follower.feed(pulses);
      CHECK_EQUAL(follower.proved_turns, 20);
      CHECK_EQUAL(follower.hits.back().time, ticks(motion(20 + offsets.back())));
    }
  }
}

TEST(tracking_proves_lost_marks_by_two_hits_and_not_by_one) {
  const Motion motion = level(kRatedHz);
  for (int lost : {1, 2, 3}) {
    context = std::to_string(lost) + " lost";
    Times pulses;
    add_passes(pulses, motion, 1, 20);
    pulses.push_back(motion(21 + lost));
    Follower follower(motion);
    follower.feed(pulses);
    CHECK(follower.hits.back().after_lost_mark);
    CHECK_EQUAL(follower.proved_turns, 20);
    follower.feed({motion(22 + lost)});
    CHECK_EQUAL(follower.proved_turns, 22 + lost);
  }
}

TEST(tracking_a_mark_that_is_often_lost_never_proves_a_wrong_count) {
  for (unsigned seed = 0; seed < SEEDS(20); ++seed) {
    context = "seed " + std::to_string(seed);
    std::mt19937 chance(seed);
    const Motion motion = level(kRatedHz + seed / 20.0);
    Follower follower(motion);
    follower.tracker.expect_lost_marks();
    for (int turn = 1; turn <= 1000; ++turn) {
      if (turn <= 990 && chance() % 2) continue;
      follower.feed({motion(turn)});
      if (!follower.hits.empty() && follower.hits.back().proved && follower.tracker.locked())
        CHECK_EQUAL(follower.proved_turns, turn);
    }
    CHECK_EQUAL(follower.proved_turns, 1000);
  }
}

TEST(tracking_lets_go_after_five_eighths_of_a_second_with_no_mark) {
  const Motion motion = level(kRatedHz);
  Times pulses;
  add_passes(pulses, motion, 1, 20);
  Follower follower(motion);
  follower.feed(pulses);
  follower.wait_until(ticks(motion(20) + 0.6));
  CHECK(follower.tracker.locked());
  follower.wait_until(ticks(motion(20) + 0.65));
  CHECK(!follower.tracker.locked());
  pulses.clear();
  add_passes(pulses, motion, 60, 80);
  follower.feed(pulses);
  CHECK_EQUAL(follower.proved_turns, 20);
}

TEST(tracking_random_pulses_proves_almost_nothing) {
  for (double pulses_in_turn : {0.3, 1.0, 3.0, 10.0}) {
    context = std::to_string(pulses_in_turn) + " pulses in a turn";
    double proved_turns = 0;
    for (unsigned seed = 0; seed < SEEDS(100); ++seed) {
      std::mt19937 chance(seed);
      Times pulses;
      for (double turn = 0; turn < 300;) {
        turn -= std::log((chance() + 0.5) / 4294967296.0) / pulses_in_turn;
        pulses.push_back(turn / kRatedHz);
      }
      Follower follower(level(kRatedHz));
      follower.feed(pulses);
      CHECK(!follower.tracker.locked());
      proved_turns += follower.proved_turns;
    }
    CHECK_WITHIN(proved_turns / SEEDS(100), 0, 3);  // Of 300.
  }
}

// The flywheel assumes an even drag. This one falls with the speed, and sets in at once.
TEST(tracking_follows_an_exponential_coast_down) {
  for (double decay_s : {0.7, 2.0, 10.0}) {
    context = "decay in " + std::to_string(decay_s) + " s";
    const double coast_turns = kRatedHz * decay_s;
    const Motion motion = [=](double turn) {
      if (turn <= 50) return turn / kRatedHz;
      return 50 / kRatedHz - decay_s * std::log(1 - (turn - 50) / coast_turns);
    };
    const int last = 50 + static_cast<int>(0.95 * coast_turns);  // Down to a twentieth of the speed.
    Times pulses;
    add_passes(pulses, motion, 1, last);
    Follower follower(motion);
    follower.feed(pulses);
    follower.wait_until(ticks(motion(last + 0.5)));  // An early pulse waits for a nearer one.
    CHECK_EQUAL(follower.proved_turns, last);
    CHECK_EQUAL(follower.extras, 0);
    const double hertz = (coast_turns - (last - 50)) / decay_s;
    CHECK_WITHIN(follower.tracker.speed() * kTicksInSecond / kTurn / kSpeedTicks / hertz, 0.85, 1.15);
  }
}

TEST(a_flywheel_predicts_an_even_change_of_speed_as_doubles_do) {
  for (double first : {280.0, 500.0, 2000.0, 8000.0}) {
    for (double ratio : {0.8, 0.95, 1.0, 1.05, 1.25}) {
      const double second = std::round(first * ratio);
      context = "turns of " + std::to_string(first) + " and " + std::to_string(second) + " ticks";
      const double acceleration = 2 * (kTurn / second - kTurn / first) / (first + second);
      const double speed = kTurn / second + acceleration * second / 2;
      const double to_rest = speed * speed / (-2 * acceleration);
      // At a thirtieth of the rated speed, a small acceleration has few bits.
      const double slack = first < 8000 ? 1 : 4;
      Flywheel flywheel = {};
      flywheel.set_from_turns(first, second);
      CHECK_WITHIN(flywheel.speed_after(0) - speed * kSpeedTicks, -2, 2);
      for (double time : {second, 2 * second, 3 * second}) {
        const bool halted = speed + acceleration * time < 0;
        const double travel = halted ? to_rest : speed * time + acceleration * time * time / 2;
        CHECK_WITHIN(flywheel.travel_in(time) - travel, -slack * kGate / 2, slack * kGate / 2);
      }
      if (ratio > 1) CHECK_WITHIN(flywheel.travel_to_rest() / to_rest - 1, -slack * 0.02, slack * 0.02);
      else CHECK_EQUAL(flywheel.travel_to_rest(), kEndless);
    }
  }
}

TEST(a_flywheel_s_correction_is_that_of_the_critically_damped_filter) {
  for (int gain : {20, 128, 250}) {
    for (int lag : {-30, -4, 4, 30}) {
      context = "gain " + std::to_string(gain) + ", lag " + std::to_string(lag);
      const double time = 400;
      const double kept = 1 - gain / 256.0;
      const double lead = std::pow(kept, 3) * lag;
      const double speed = (kTurn - 1.5 * (1 - kept * kept) * (1 - kept) * lag) / time;
      const double acceleration = -std::pow(1 - kept, 3) * lag / (time * time);
      Flywheel flywheel = {};
      flywheel.set_level(kTurn, time);
      flywheel.move_on(time, lag);
      flywheel.correct(time, lag, gain);
      for (double later : {time, 3 * time})
        CHECK_WITHIN(flywheel.travel_in(later) - (lead + speed * later + acceleration * later * later / 2), -2, 2);
    }
  }
}
