#include "unseen.h"

namespace {

constexpr uint16_t kLongestCoastMs = 60000;
constexpr uint16_t kWaverPauseMs = 250, kLongestPauseMs = 60000;

}  // namespace

void Unseen::wake(Record& record, uint16_t dark_ms) {
  Run& run = record.run;
  coast_ms_ = kLongestCoastMs;
  // With a relay the motor is now off. By hand it runs on, unless it was already coasting.
  const bool coasting = record.settings.relay != Relay::kNone || run.rpm < run.peak_rpm - run.peak_rpm / 5;
  resting_ = !run.rpm || coasting;
  excused_ = run.rpm || record.settings.relay != Relay::kNone;  // Such edges are a coast-down, and allowed for.
  run.unseen_ms = run.rpm ? 0 : saturating_sum(run.unseen_ms, dark_ms);
}

void Unseen::assume_rest(Run& run) {
  mark(run);
  coast_ms_ = 0;
  resting_ = excused_ = true;
}

void Unseen::pass_time(Record& record, uint8_t ms) {
  Run& run = record.run;
  coast_ms_ = coast_ms_ > ms ? coast_ms_ - ms : 0;
  if (run.started() || record.settings.relay == Relay::kNone) coast_ms_ = kLongestCoastMs;
  if (coast_ms_) run.unseen_ms = saturating_sum(run.unseen_ms, ms);
  if (since_edge_ms_ < kLongestPauseMs) since_edge_ms_ += ms;
  if (since_edge_ms_ > kWaverPauseMs) excused_ = false;
}

void Unseen::edge() {
  if (restless_) restless_ms_ += since_edge_ms_;
  else restless_ms_ = 0;
  restless_ |= resting_ && !excused_ && coast_ms_;
  since_edge_ms_ = 0;
}

void Unseen::mark(Run& run) {
  run.unseen_ms = 0;
  resting_ = restless_ = false;
}

// Edges that had no rhythm may have been a jog, or a shaft whose marks could not be read.
uint32_t Unseen::quiet(const Record& record) {
  if (!restless_) return 0;
  restless_ = false;
  return most_turns_in(record, restless_ms_);
}

uint32_t Unseen::arrival(Record& record, const Arrival& arrival) {
  const uint32_t ms = difference(record.run.unseen_ms, arrival.span_ms);
  const bool within_two_turns = ms / 2 < arrival.first_turn_ms;
  uint32_t turns = most_turns_in(record, ms);
  if (!resting_) {
    // The shaft cannot have been much faster just before the chain. Part of a turn may be lost at each end.
    turns = within_two_turns && turns > 3 ? 4 : turns + 1;
  } else if (arrival.quarter_turns_before != kFarFromRest || arrival.start != Start::kAtSpeed || within_two_turns) {
    // Twice what an even torque gives, since a motor may start softly.
    uint32_t doubted = arrival.start == Start::kNearRest ? 4 : arrival.quarter_turns_before / 2 + 2;
    // A slow rig reaches its speed within a turn, so its start shows only in how soon the first mark came.
    if (arrival.start == Start::kFromRest || within_two_turns) doubted = 0;
    const uint32_t earlier_ms = difference(restless_ms_, arrival.span_ms + arrival.lead_in_ms);
    // A shaft that stands on the edge of a wide mark chatters, and then takes a long time to pass that mark.
    const uint16_t first_ms = arrival.first_turn_ms;
    const uint16_t starting_ms = arrival.start == Start::kFromRest ? 2 * first_ms : first_ms / 2;
    if (restless_ && earlier_ms > starting_ms) doubted += most_turns_in(record, earlier_ms);
    if (doubted < turns) turns = doubted;
  }
  mark(record.run);
  return turns;
}
