// Couplings of every kind, with motors whose torque and drag are not even.
#include <algorithm>
#include <cmath>
#include <sstream>

#include "bench.h"
#include "check.h"

namespace {

enum Kind { kWide, kSocket, kEven, kUneven, kSockets, kPairs };

// At least `least` of a turn apart.
std::vector<double> scattered(Bench& bench, int count, double least) {
  std::vector<double> angles(1, 0);
  for (int place = 1; place < count; ++place) angles.push_back(bench.uniform(0, 1 - count * least));
  std::sort(angles.begin(), angles.end());
  for (int place = 0; place < count; ++place) angles[place] += place * least;
  return angles;
}

std::vector<double> even(int count, double pair_apart = 0) {
  std::vector<double> angles;
  for (int place = 0; place < count; ++place) {
    angles.push_back(1.0 * place / count);
    if (pair_apart > 0) angles.push_back(1.0 * place / count + pair_apart);
  }
  return angles;
}

Bench random_rig(Kind kind, unsigned seed) {
  const uint16_t speeds[] = {3450, 1725, 3450, 900, 2850, 8000};
  Bench bench(speeds[seed % 6], seed, seed / 6 % 2);
  int marks = 2 + seed % (kind == kSockets ? 3 : 7);
  if (kind == kWide || kind == kSocket) marks = 1;
  if (kind == kPairs) marks = 2 + seed % 2 * 2;
  const double width = bench.uniform(0.03, std::min(kind == kWide ? 0.5 : 0.12, 0.5 / marks));
  const double head = bench.uniform(0.05, std::min(0.25, 0.4 / marks)), dark = bench.uniform(0.2, 0.5);
  if (kind == kWide) bench.fit(rim_with({0}, seed % 5 ? width : 0.5), 1);
  if (kind == kSocket) bench.fit(rim_with({0}, head, dark), 1);
  if (kind == kEven) bench.fit(rim_with(even(marks), width), marks);
  if (kind == kUneven) bench.fit(rim_with(scattered(bench, marks, width + 0.03), width), marks);
  if (kind == kSockets) {
    const double least = std::max(2.2 * head, 0.72 / marks);
    bench.fit(rim_with(seed % 3 ? even(marks) : scattered(bench, marks, least), head, dark), marks);
  }
  if (kind == kPairs) bench.fit(rim_with(even(marks / 2, 0.04 + bench.uniform(0.03, 0.1)), 0.04), marks);
  bench.settings.checks_speed = true;
  bench.rpm *= bench.uniform(0.98, 1.04);
  bench.spin_up_s = bench.uniform(0.4, 3);
  bench.coast_s = bench.uniform(1, 5);
  bench.torque_gain = bench.uniform(-1.2, 1.2);
  bench.drag_gain = bench.uniform(0, 1.5);
  std::ostringstream text;
  text << "kind " << kind << ", seed " << seed << ", rpm " << bench.rpm << ", rim";
  for (const Arc& arc : bench.motor.rim) text << ' ' << arc.from << '-' << arc.to;
  context = text.str();
  return bench;
}

template <typename Check>
void on_every_coupling(unsigned seeds, Check check) {
  for (Kind kind : {kWide, kSocket, kEven, kUneven, kSockets, kPairs})
    for (unsigned seed = 0; seed < SEEDS(seeds); ++seed) {
      Bench bench = random_rig(kind, seed);
      check(bench);
    }
}

void come_to_rest(Bench& bench) {
  bench.mains = false;
  bench.wait_for_rest();
}

bool host_doubts_the_marks(const Bench& bench) {
  const double share = bench.run().peak_rpm / bench.rpm;
  return share > 1.25 || (bench.settings.marks > 1 && share < 0.6) || !bench.run().total;
}

// The count is of one mark, and the truth of another, so they may differ by one.
void check_range(const Bench& bench, double most_missed) {
  if (bench.flags() & Status::kBlind || bench.run().odd_rpm) return;
  if (bench.settings.marks > 1 && bench.run().peak_rpm < 0.6 * bench.rpm) return;  // The host doubts such a count.
  CHECK_WITHIN(bench.motor.marks(), bench.run().total - 1.0, bench.run().total + bench.run().missed + 1);
  CHECK_WITHIN(bench.run().missed, 0, most_missed);
}

}  // namespace

TEST(any_coupling_is_counted_exactly_from_rest_to_rest) {
  on_every_coupling(14, [](Bench& bench) {
    bench.run_up();
    bench.wait(2);
    CHECK_WITHIN(bench.run().peak_rpm, bench.rpm * 0.995, bench.rpm * 1.005);
    check_range(bench, 0);
    come_to_rest(bench);
    check_range(bench, 0);
    CHECK_EQUAL(bench.run().extra, 0);
    CHECK_EQUAL(bench.run().cause, Cause::kStall);
  });
}

TEST(marks_lost_at_any_speed_leave_a_true_range) {
  on_every_coupling(7, [](Bench& bench) {
    bench.motor.drops_one_in = static_cast<int>(bench.uniform(10, 30));
    bench.run_up();
    bench.wait(2);
    come_to_rest(bench);
    check_range(bench, 2.0 * bench.motor.marks() / bench.motor.drops_one_in + 150);
  });
}

TEST(a_sensor_blind_at_any_time_leaves_a_true_range) {
  on_every_coupling(10, [](Bench& bench) {
    bench.settings.relay = Relay::kNone;
    bench.set_up();
    bench.start();
    const double from_s = bench.uniform(-0.5, bench.spin_up_s + 2), blind_s = std::exp(bench.uniform(-4, 1));
    bench.wait(0.3);
    bench.by_hand = true;
    bench.wait(from_s);
    bench.motor.blind = true;
    bench.motor.blind_on_mark = bench.uniform(0, 1) < 0.5;
    bench.wait(blind_s);
    bench.motor.blind = false;
    bench.wait(bench.spin_up_s * 2 + 2);
    come_to_rest(bench);
    check_range(bench, (blind_s + 0.3) * bench.rpm / 50 + 100);
  });
}

TEST(a_wrong_number_of_marks_stops_the_motor_or_counts_right) {
  on_every_coupling(7, [](Bench& bench) {
    const uint8_t marks = bench.settings.marks;
    bench.settings.marks = 1 + (marks + static_cast<int>(bench.uniform(0, 7))) % 8;
    context += ", told " + std::to_string(bench.settings.marks);
    bench.run_up();
    bench.wait(bench.spin_up_s + 5);
    if (bench.board->motor_on()) check_range(bench, 200);
    else CHECK(bench.run().cause == Cause::kSpeed || host_doubts_the_marks(bench));
  });
}

TEST(the_far_shaft_finds_the_break_with_any_coupling) {
  on_every_coupling(6, [](Bench& bench) {
    bench.settings.has_far = true;
    if (bench.uniform(0, 1) < 0.5) bench.far.rim = bench.motor.rim;
    bench.run_up();
    bench.wait(bench.spin_up_s + 2);
    const uint32_t life = bench.motor.marks();
    bench.far_tau_s = bench.uniform(0.5, 2);
    for (double end_s = bench.now_s + 3.5; bench.board->motor_on() && bench.now_s < end_s;) bench.wait(0.1);
    CHECK_EQUAL(bench.run().cause, Cause::kBreakFar);
    CHECK_WITHIN(life, bench.run().at - 1, bench.run().at + bench.run().missed + 1);
    CHECK_WITHIN(bench.run().missed, 0, 5);
  });
}

TEST(a_lamp_and_a_restless_shaft_count_nothing_for_any_number_of_marks) {
  for (uint8_t marks = 1; marks <= kMostMarks; ++marks)
    for (unsigned seed = 0; seed < SEEDS(8); ++seed) {
      context = std::to_string(marks) + " marks, seed " + std::to_string(seed);
      Bench bench(seed % 3 ? 3450 : 7000 / marks, seed, seed % 2);
      const double lamps_hz[] = {100, 120, 60, 1000}, dwells_s[] = {0.002, 0.005, 0.02, 0.2};
      bench.settings.marks = marks;
      bench.set_up();
      if (seed % 8 < 4) bench.motor.flicker_hz = lamps_hz[seed % 4];
      else bench.motor.longest_waver_s = dwells_s[seed % 4];
      if (seed % 8 < 2) bench.motor.flicker_duty = bench.uniform(0.05, 0.95);
      bench.wait(seed % 8 < 4 ? 2 : 20);
      CHECK_EQUAL(bench.run().total, 0);
    }
}

TEST(half_rim_tape_is_counted_from_the_edge_that_the_shaft_did_not_stand_at) {
  for (unsigned seed = 0; seed < SEEDS(20); ++seed) {
    context = "seed " + std::to_string(seed) + ",";
    Bench bench(3450, seed, seed % 2);
    bench.fit(rim_with({0}, 0.5), 1);
    bench.motor.turns = 0.5;
    bench.spin_up_s = bench.uniform(0.4, 3);
    bench.set_up();
    bench.wait(3);
    bench.run_up();
    while (std::abs(std::remainder(bench.motor.turns - 0.75, 1)) > 0.1) bench.wait(0.001);
    CHECK_EQUAL(bench.run().total, bench.motor.marks());
  }
}

TEST(a_lamp_near_the_rate_of_the_marks_is_not_followed_in_their_place) {
  for (unsigned seed = 0; seed < SEEDS(12); ++seed) {
    context = "seed " + std::to_string(seed);
    Bench bench(3450, seed);
    bench.fit(rim_with({0, 0.5}, 0.06), 2);
    bench.run_up();
    bench.wait(bench.uniform(3, 3.02));
    const uint32_t before = bench.run().total;
    bench.motor.blind = true;
    bench.motor.flicker_hz = 120;
    bench.wait(2);
    CHECK_WITHIN(bench.run().total, before, before + 3);
    CHECK_EQUAL(bench.run().cause, Cause::kSignal);
  }
}

TEST(a_shaft_that_stands_in_the_chatter_of_an_edge_starts_exactly) {
  for (unsigned seed = 0; seed < SEEDS(40); ++seed) {
    Bench bench = random_rig(kWide, seed / 2 * (seed % 4 ? 5 : 1));
    bench.motor.turns = seed % 2 ? bench.motor.rim[0].to : 1;
    bench.settings.relay = Relay::kNone;
    bench.wait(3);
    bench.set_up();
    bench.start();
    bench.wait(1);
    bench.by_hand = true;
    bench.wait(bench.spin_up_s * 2 + 1);
    check_range(bench, 0);
  }
}
