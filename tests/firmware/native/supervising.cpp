#include "bench.h"
#include "check.h"

namespace {

Bench with_switch(unsigned seed = 1, uint32_t limit = 0) {
  Bench bench(3450, seed);
  bench.settings.has_switch = bench.settings.has_guard = true;
  bench.settings.limit = limit;
  bench.run_up();
  return bench;
}

Bench with_far(uint16_t rpm, unsigned seed) {
  Bench bench(rpm, seed, seed % 2);
  bench.settings.has_far = true;
  bench.run_up();
  bench.wait_for_turns(bench.uniform(20, 40));
  return bench;
}

double seconds_to_stop(Bench& bench) {
  const double start_s = bench.now_s;
  while (bench.board->motor_on() && bench.now_s < start_s + 10) bench.wait(0.001);
  return bench.now_s - start_s;
}

void heat(Bench& bench, uint16_t sample, double duration_s) {
  for (double end_s = bench.now_s + duration_s; bench.now_s < end_s; bench.wait(0.004)) bench.board->motor.add(sample);
}

}  // namespace

TEST(the_switch_gives_the_count_when_it_first_opened) {
  for (unsigned seed = 0; seed < SEEDS(10); ++seed) {
    Bench bench = with_switch(seed);
    bench.wait(bench.uniform(0, 0.02));
    const uint32_t life = bench.motor.marks();
    bench.switch_closed = false;
    CHECK_WITHIN(seconds_to_stop(bench), 0.02, 0.03);
    bench.wait_for_rest();
    CHECK_EQUAL(bench.run().cause, Cause::kBreakSwitch);
    CHECK_WITHIN(bench.run().at, life - 1, life);
    CHECK_EQUAL(bench.run().missed, 0);
    CHECK_EQUAL(bench.start(), Why::kDone);
  }
}

TEST(a_new_run_on_a_turning_shaft_reads_its_speed) {
  Bench bench = with_switch();
  bench.by_hand = true;
  Command command = {};
  command.verb = Verb::kStop;
  bench.board->obey(command);
  bench.wait(2);
  command.verb = Verb::kSetup;
  command.run = bench.run().token + 1;
  command.settings = bench.settings;
  CHECK_EQUAL(bench.board->obey(command), Why::kOk);
  bench.wait(1);
  CHECK_WITHIN(bench.run().peak_rpm, 0.99 * bench.rpm, 1.01 * bench.rpm);
}

TEST(spikes_of_ten_milliseconds_stop_nothing) {
  Bench bench = with_switch();
  for (int spike = 0; spike < 100; ++spike) {
    bench.switch_closed = bench.guard_closed = spike % 2;
    bench.wait(spike % 2 ? 0.015 : 0.010);
  }
  CHECK_EQUAL(bench.run().state, State::kRunning);
}

TEST(a_break_just_short_of_the_limit_is_no_run_out) {
  Bench bench = with_switch(1, 100);
  bench.wait_for_turns(99.7 - bench.motor.turns);
  bench.switch_closed = false;
  bench.wait(0.1);
  CHECK(bench.run().cause == Cause::kBreakSwitch && bench.run().at == 99);
}

TEST(a_break_while_coasting_replaces_the_stop) {
  Bench bench = with_switch();
  bench.guard_closed = false;
  bench.wait(0.5);
  CHECK_EQUAL(bench.run().cause, Cause::kGuard);
  bench.switch_closed = false;
  bench.wait(0.1);
  CHECK_EQUAL(bench.run().cause, Cause::kBreakSwitch);
}

TEST(taking_the_specimen_out_and_running_the_motor_is_no_break) {
  Bench bench = with_switch();
  bench.mains = false;
  bench.wait_for_rest();
  bench.wait(0.1);
  bench.switch_closed = false;
  bench.wait(1);
  bench.mains = bench.by_hand = true;
  bench.wait(1);
  CHECK_EQUAL(bench.run().cause, Cause::kStall);
}

TEST(a_break_that_the_sensor_cannot_see_keeps_the_bound) {
  for (bool by_reset : {false, true}) {
    Bench bench = with_switch();
    bench.by_hand = true;
    bench.motor.blind = !by_reset;
    bench.wait(0.5);
    const uint32_t life = bench.motor.marks();
    bench.switch_closed = false;
    if (by_reset) bench.reset();
    bench.wait(1);
    CHECK_EQUAL(bench.run().cause, Cause::kBreakSwitch);
    CHECK_WITHIN(life, bench.run().at, bench.run().at + bench.run().missed);
  }
}

TEST(the_far_shaft_gives_the_life_within_a_cycle_and_250_ms) {
  for (uint16_t rpm : {3450, 10000})
    for (double tau_s : {0.1, 0.3, 1.0, 3.0})
      for (unsigned seed = 0; seed < SEEDS(12); ++seed) {
        context = std::to_string(rpm) + " rpm, tau " + std::to_string(tau_s) + ", seed " + std::to_string(seed);
        Bench bench = with_far(rpm, seed);
        const uint32_t life = bench.motor.marks();
        bench.far_tau_s = tau_s;
        CHECK_WITHIN(seconds_to_stop(bench), 0, 0.25);
        CHECK_EQUAL(bench.run().cause, Cause::kBreakFar);
        CHECK_WITHIN(life, bench.run().at - 1, bench.run().at + bench.run().missed + 1);
        CHECK_WITHIN(bench.run().missed, 0, rpm * tau_s > 20000 ? 6 : 0);
      }
}

TEST(nothing_else_that_befalls_the_shafts_is_a_break) {
  for (unsigned seed = 0; seed < SEEDS(24); ++seed) {
    context = "seed " + std::to_string(seed);
    Bench bench = with_far(3450, seed);
    for (int* fault : {&bench.far.drops, &bench.far.strays, &bench.motor.drops, &bench.motor.strays}) {
      *fault = 1 + seed % 2;
      bench.wait_for_turns(bench.uniform(8, 15));
    }
    bench.far.turns -= bench.uniform(0, 0.9);  // A slip in the chuck.
    bench.wait(2);
    CHECK_EQUAL(bench.run().state, State::kRunning);
    bench.coast_s = bench.uniform(0.5, 5);
    if (seed % 3 == 0) bench.mains = false;
    else bench.far.blind = true;
    if (seed % 3 == 2) bench.far.flicker_hz = seed % 2 ? 100 : 120;
    seconds_to_stop(bench);
    bench.wait_for_rest();
    CHECK_EQUAL(bench.run().cause, seed % 3 ? Cause::kFarSignal : Cause::kStall);
  }
}

TEST(heat_must_last_to_stop_the_motor) {
  Bench bench(3450, 1);
  bench.settings.motor = Sensor::kLm35;
  heat(bench, 100, 0.1);
  bench.run_up();
  heat(bench, 200, 0.2);
  heat(bench, 100, 1);
  CHECK(bench.board->motor_on());
  heat(bench, 200, 1);
  CHECK_EQUAL(bench.run().cause, Cause::kHot);
  CHECK_EQUAL(bench.start(), Why::kHot);
}

TEST(a_board_keeps_its_first_name_and_its_started_run) {
  Bench bench = with_switch();
  const auto obey = [&](Verb verb, uint32_t token) {
    return bench.board->obey({Why::kOk, verb, 0, token, token, 9, bench.settings});
  };
  CHECK(obey(Verb::kName, 7) == Why::kOk && obey(Verb::kName, 7) == Why::kOk);
  CHECK_EQUAL(obey(Verb::kName, 8), Why::kNamed);
  CHECK_EQUAL(obey(Verb::kSetup, 8), Why::kBusy);
  CHECK_EQUAL(obey(Verb::kStart, 8), Why::kRun);
  CHECK(obey(Verb::kStop, 0) == Why::kOk && obey(Verb::kSetup, 8) == Why::kOk);
  CHECK(bench.run().total == 0 && bench.run().state == State::kIdle && bench.record().board == 7);
}
