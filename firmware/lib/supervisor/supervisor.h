// Keeps the run: its counts, its state, and the reasons to stop the motor.
#pragma once

#include <stdint.h>

#include "command.h"
#include "contact.h"
#include "counter.h"
#include "far_watch.h"
#include "record.h"
#include "speed_watch.h"
#include "thermometer.h"
#include "unseen.h"
#include "writer.h"

struct Inputs {
  uint32_t ms, us;
  uint16_t raw_edges;  // Since the last update.
  bool switch_closed, guard_closed;
};

class Supervisor {
 public:
  enum class Change : uint8_t { kNone, kCounts, kState };

  Thermometer motor, room;

  // Call it first, with the record as it was last stored. `outage` if that was in EEPROM.
  void wake(Record& record, bool outage, uint32_t now_ms);

  // Edges of both shafts come in the order of their times, and before the update that follows them.
  void edge(bool high, uint32_t us);
  void far_edge(bool high, uint32_t us);
  void update(const Inputs& inputs);
  Why obey(const Command& command);

  bool motor_on() const { return record_->run.started(); }
  void describe(Status& status) const;
  Change take_change();  // What has happened to the record since the last call.

 private:
  void apply_settings();
  Why set_up(const Command& command);
  Why start(const Command& command);
  void stop(Cause cause, uint32_t at);
  void stop(Cause cause) { stop(cause, record_->run.total); }
  ONE_COPY void note(Change change) { if (change > change_) change_ = change; }
  void miss(uint32_t turns);
  uint16_t finding_ms() const;
  void count(Tally tally);
  void arrive(const Arrival& arrival);
  void end_turn();
  void match_far_shaft();
  void check_speed();
  void follow_shaft(uint32_t now_us);
  void halt();
  void follow_specimen();
  void watch_specimen();
  void watch_rig();
  bool reached_speed() const;
  bool too_fast(uint16_t rpm) const;
  FarWatch::Verdict far_verdict() const;
  Cause hazard() const;

  static constexpr uint8_t kMostLevels = 80, kFarLevels = 36;
  Record* record_ = nullptr;
  Ticks levels_[kMostLevels] = {}, far_levels_[kFarLevels] = {};
  Counter shaft_, far_shaft_;
  Unseen unseen_;
  SpeedWatch speed_;
  FarWatch far_watch_;
  Contact switch_, guard_;
  uint32_t now_ms_ = 0;
  uint16_t waited_ms_ = 0;  // For the shaft, since the board or the motor was started.
  uint16_t unsafe_ms_ = 0;  // For which the motor's temperature has been out of order.
  uint16_t skipped_turns_ = 0;  // They wrap. With the total, they give the speed.
  uint16_t odd_readings_ = 0;   // Of the speed, in a row.
  uint8_t half_readings_ = 0;
  bool opened_in_motion_ = false;
  bool far_proved_ = false;  // The far shaft has been in step at some time in this run.
  bool turning_ = false, blind_ = false;
  bool finding_ = false;  // The shaft was turning before the board started, and is yet to be seen.
  Change change_ = Change::kNone;
};
