// The supervisor's dealings with the host: what commands do, and what a status says.
#include <string.h>

#include "supervisor.h"

namespace {

constexpr uint8_t kRestlessS = 2;  // Beyond the time that it takes to find a shaft.

}  // namespace

Why Supervisor::obey(const Command& command) {
  if (command.why != Why::kOk) return command.why;
  if (command.verb == Verb::kSetup) return set_up(command);
  if (command.verb == Verb::kStart) return start(command);
  if (command.verb == Verb::kStop && record_->run.started()) stop(Cause::kCommand);
  if (command.verb == Verb::kName && command.board != record_->board) {
    if (record_->board) return Why::kNamed;
    record_->board = command.board;
    note(Change::kState);
  }
  return Why::kOk;
}

Why Supervisor::set_up(const Command& command) {
  Run& run = record_->run;
  if (command.run != run.token) {
    if (run.started()) return Why::kBusy;
    const uint16_t rpm = turning_ || finding_ ? run.rpm : 0;
    const bool pairs = turning_ && run.pairs;
    clear(run);
    run.token = command.run;
    run.rpm = rpm;
    run.pairs = pairs;
    blind_ = opened_in_motion_ = far_proved_ = false;
    sound_total_ = 0;
    speed_.restart();
    if (!turning_) unseen_.assume_rest(run);
    shaft_.begin_count();
    far_shaft_.begin_count();
    far_watch_.restart();
  } else if (memcmp(&command.settings, &record_->settings, sizeof(Settings)) == 0) {
    return Why::kOk;  // A repeat wears no EEPROM.
  }
  if (command.settings.marks != record_->settings.marks) run.pairs = false;
  record_->settings = command.settings;
  apply_settings();
  note(Change::kState);
  return Why::kOk;
}

Why Supervisor::start(const Command& command) {
  Run& run = record_->run;
  const Settings& settings = record_->settings;
  if (!command.run || command.run != run.token) return Why::kRun;
  if (command.number <= run.starts) return Why::kOk;
  if (run.final()) return Why::kDone;
  if (settings.has_switch && switch_.open()) return Why::kSwitch;
  const Cause cause = hazard();
  if (cause == Cause::kGuard) return Why::kGuard;
  if (cause != Cause::kNone) return cause == Cause::kHot ? Why::kHot : Why::kThermometer;
  if (run.state == State::kIdle && !turning_ && !blind_) unseen_.assume_rest(run);
  run.state = State::kStarting;
  run.cause = Cause::kNone;
  run.at = run.odd_rpm = odd_readings_ = 0;
  run.starts = command.number;
  waited_ = 0;
  far_silent_ms_ = far_silent_turns_ = 0;
  searched_again_ = false;
  far_watch_.restart();
  note(Change::kState);
  return Why::kOk;
}

void Supervisor::describe(Status& status) const {
  status.run = record_->run;
  status.edge_us = leader().turn_us();
  status.width_us = shaft_.width_us();
  status.restless = cut(unseen_.restless_ms()) / 128 > 8U * kRestlessS + finding_time();
  status.lost = Lost::kNone;
  if (far_is_lost()) status.lost = Lost::kFar;
  if (far_leads_) status.lost = Lost::kNear;
  status.motor = motor.reading();
  status.room = room.reading();
  uint8_t flags = 0;
  if (turning_) flags |= Status::kTurning;
  if (blind_) flags |= Status::kBlind;
  if (motor_on() && record_->settings.relay != Relay::kNone) flags |= Status::kRelayOn;
  if (!switch_.open()) flags |= Status::kSwitchClosed;
  if (!guard_.open()) flags |= Status::kGuardClosed;
  if (shaft_.mark_high()) flags |= Status::kMarkHigh;
  status.flags = flags;
}
