#include "bench.h"
#include "check.h"

namespace {

void label(const char* what, double value, unsigned seed) {
  context = std::string(what) + ' ' + std::to_string(value) + ", seed " + std::to_string(seed);
}

void check_bound(const Bench& bench) {
  CHECK_WITHIN(bench.motor.marks(), bench.run().total, bench.run().total + bench.run().missed);
}

}  // namespace

TEST(a_harsh_signal_is_counted_exactly_from_rest_to_rest) {
  for (uint16_t rpm : {30, 120, 600, 1725, 3450, 6000, 7200, 10000, 20000})
    for (unsigned seed = 0; seed < SEEDS(rpm < 600 ? 4 : 12); ++seed) {
      label("rpm", rpm, seed);
      Bench bench(rpm, seed, seed % 2);
      bench.spin_up_s = bench.uniform(0.3, 3);
      bench.coast_s = rpm < 600 ? 12 : bench.uniform(1, 5);
      bench.fit(rim_with({0}, bench.uniform(0.05, 0.2)), 1);
      bench.run_up();
      bench.mains = false;
      bench.wait_for_rest();
      CHECK_EQUAL(bench.run().total, bench.motor.marks());
      CHECK_EQUAL(bench.run().missed + bench.run().extra, 0);
      CHECK_EQUAL(bench.run().cause, Cause::kStall);
      CHECK_EQUAL(!!(bench.flags() & Status::kMarkHigh), seed % 2);
    }
}

TEST(a_shaft_far_from_its_rated_speed_is_counted) {
  for (double rpm : {30, 120, 300, 6000, 7200, 12000})
    for (unsigned seed = 0; seed < SEEDS(2); ++seed) {
      label("rpm", rpm, seed);
      Bench bench(3450, seed, seed % 2);
      bench.rpm = rpm;
      bench.by_hand = true;
      bench.run_up();
      bench.mains = false;
      bench.wait_for_rest();
      if (rpm >= 300) CHECK_EQUAL(bench.run().total, bench.motor.marks());
      bench.wait(3);
      // Below a tenth of the rated speed the last turns may be in doubt, but the board must say so.
      if (bench.run().cause != Cause::kSignal && !(bench.flags() & Status::kBlind))
        CHECK_WITHIN(bench.motor.marks(), bench.run().total, bench.run().total + bench.run().missed);
    }
}

TEST(a_shaft_at_rest_on_the_threshold_adds_nothing_before_or_after_a_run) {
  for (double longest_s : {0.005, 0.05})
    for (unsigned seed = 0; seed < SEEDS(4); ++seed) {
      label("dwell", longest_s, seed);
      Bench bench(3450, seed, seed % 2);
      bench.motor.longest_waver_s = longest_s;
      bench.wait(30);
      CHECK_EQUAL(bench.run().total, 0);
      bench.run_up();
      bench.mains = false;
      bench.wait_for_rest();
      const uint32_t total = bench.run().total;
      bench.wait(10);
      CHECK_EQUAL(bench.run().total, total);
      if (longest_s < 0.01) CHECK_EQUAL(total, bench.motor.marks());
      // Wavering as slow as the shaft's first or last turn can pass for one more mark, or leave a doubt.
      CHECK_WITHIN(bench.motor.marks(), total - 2, total + bench.run().missed + 1);
      CHECK_WITHIN(bench.run().missed, 0, 20);
    }
}

TEST(a_lamp_adds_nothing_before_or_after_a_run) {
  for (double hz : {100, 120})
    for (unsigned seed = 0; seed < SEEDS(6); ++seed) {
      label("hertz", hz, seed);
      Bench bench(3450, seed, seed % 2);
      bench.motor.flicker_hz = hz;
      bench.motor.flicker_duty = bench.uniform(0.05, 0.95);
      bench.wait(bench.uniform(1, 2));
      CHECK_EQUAL(bench.run().total, 0);
      bench.run_up();
      bench.mains = false;
      bench.wait_for_rest();
      bench.wait(2);
      check_bound(bench);
      CHECK_WITHIN(bench.run().missed, 0, 1);
    }
}

TEST(stray_pulses_are_reported_and_lost_marks_are_counted) {
  for (unsigned seed = 0; seed < SEEDS(6); ++seed) {
    label("rpm", 3450, seed);
    Bench bench(3450, seed, seed % 2);
    bench.run_up();
    for (int pulses : {1, 2}) {
      bench.motor.strays = pulses;
      bench.wait_for_turns(10);
      bench.motor.drops = pulses;
      bench.wait_for_turns(10);
    }
    CHECK_EQUAL(bench.run().state, State::kRunning);
    CHECK_EQUAL(bench.run().extra, 3);
    bench.mains = false;
    bench.wait_for_rest();
    CHECK_EQUAL(bench.run().missed, 0);
    CHECK_EQUAL(bench.run().total, bench.motor.marks());
  }
}

TEST(a_blinded_sensor_leaves_a_true_and_close_bound) {
  for (double blind_s : {0.03, 0.3, 0.9, 3.0})
    for (unsigned seed = 0; seed < SEEDS(12); ++seed) {
      label("blind", blind_s, seed);
      Bench bench(3450, seed, seed % 2);
      bench.settings.relay = Relay::kNone;
      bench.settings.has_switch = bench.by_hand = true;
      bench.run_up();
      bench.wait(bench.uniform(0, 0.02));
      bench.motor.blind = true;
      bench.motor.blind_on_mark = seed % 3 == 1;
      if (seed % 3 == 2) bench.motor.flicker_hz = seed % 2 ? 100 : 120;
      bench.wait(blind_s);
      if (blind_s > 1) CHECK(bench.run().cause == Cause::kSignal && bench.flags() & Status::kBlind);
      bench.motor.blind = false;
      bench.motor.flicker_hz = 0;
      bench.wait(0.5);
      CHECK(!bench.run().final());
      bench.mains = false;
      bench.wait_for_rest();
      check_bound(bench);
      CHECK_WITHIN(bench.run().missed, 0, blind_s * 57.5 * 1.15 + 25);
    }
}

TEST(a_restart_while_coasting_keeps_the_bound) {
  for (unsigned seed = 0; seed < SEEDS(20); ++seed) {
    label("rpm", 3450, seed);
    Bench bench(3450, seed, seed % 2);
    bench.coast_s = 6;
    bench.by_hand = true;
    bench.run_up();
    bench.mains = false;
    bench.wait(bench.uniform(4.5, 6.5));
    bench.mains = true;
    bench.wait(1);
    bench.mains = false;
    bench.wait_for_rest();
    check_bound(bench);
  }
}

TEST(a_reset_misses_at_most_200_turns_and_says_so) {
  for (unsigned seed = 0; seed < SEEDS(12); ++seed) {
    label("rpm", 3450, seed);
    Bench bench(3450, seed, seed % 2);
    bench.by_hand = seed % 3 == 0;
    bench.coast_s = bench.uniform(1, 4);
    bench.run_up();
    bench.wait(bench.uniform(0, 0.02));
    bench.reset();
    CHECK(!bench.board->motor_on());
    bench.wait(1);
    bench.mains = false;
    bench.wait_for_rest();
    check_bound(bench);
    CHECK_WITHIN(bench.run().missed, 1, 200);
    CHECK(bench.run().cause == Cause::kReset && bench.run().resets == 1);
    bench.wait(2);
    bench.reset();
    CHECK_EQUAL(bench.run().resets, 1);
  }
}
