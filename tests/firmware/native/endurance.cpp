#include "check.h"
#include "supervisor.h"

// Four days at 3450 rpm, begun two days before millis() wraps. micros() wraps 80 times.
TEST(twenty_million_turns_are_counted_exactly) {
  constexpr uint32_t kTurns = 20000000, kPeriodUs = 17391;
  uint64_t us = kPeriodUs;  // The board sees its low 32 bits, which wrap 80 times.
  Supervisor board;
  Record record = {};
  board.wake(record, true);
  Settings settings = {};
  settings.limit = kTurns;
  settings.rpm = 3450;
  settings.max_c = 80;
  settings.relay = Relay::kHigh;
  settings.marks = 1;
  settings.start_within_s = kUsualStartS;
  settings.has_switch = settings.has_guard = settings.checks_speed = true;
  board.obey({Why::kOk, Verb::kSetup, 0, 1, 0, 0, settings});
  board.obey({Why::kOk, Verb::kStart, 0, 1, 0, 1, {}});
  board.update({static_cast<uint32_t>(us), static_cast<uint8_t>(us / 1000), 0, true, true});
  uint32_t turns = 0;
  while (board.motor_on() && turns < kTurns + 100) {
    ++turns;
    us += kPeriodUs;
    board.edge(false, static_cast<uint32_t>(us));
    board.edge(true, static_cast<uint32_t>(us + 870));
    board.update({static_cast<uint32_t>(us + 1000), static_cast<uint8_t>(us / 1000), 1, true, true});
  }
  const Run& run = record.run;
  CHECK_EQUAL(run.cause, Cause::kRunout);
  for (uint32_t count : {turns, run.total, run.at, run.raw}) CHECK_EQUAL(count, kTurns);
  CHECK_EQUAL(run.missed + run.extra, 0);
}
