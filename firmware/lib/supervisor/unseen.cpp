#include "unseen.h"

namespace {

constexpr uint16_t kLongestCoastMs = 60000;
constexpr uint16_t kWaverPauseMs = 250;  // An input on its threshold changes more often than this.
constexpr uint16_t kLongestSpikeUs = 500;  // The first mark of a start, or of a jog, is longer.
constexpr uint16_t kPromptStartMs = 1000;  // A motor on the mains reaches its speed in half of this.
constexpr uint16_t kLongestPauseMs = 60000;

constexpr uint8_t kSoftStart = 2;  // Times the turns that an even torque gives, since a motor may start softly.
constexpr Travel kStartError = turns(0.4F);  // Of the travel from rest, as the first marks give it.
constexpr uint16_t kUnknown = 0xFFFF;

}  // namespace

void Unseen::wake(Record& record, uint16_t dark_ms) {
  Run& run = record.run;
  coast_ms_ = kLongestCoastMs;
  // With a relay the motor is now off. By hand it runs on, unless it was already coasting.
  const bool coasting = record.settings.relay != Relay::kNone || run.rpm < run.peak_rpm - run.peak_rpm / 5;
  resting_ = !run.rpm || coasting;
  // Such edges are a coast-down, and allowed for.
  edges_explained_ = run.rpm || record.settings.relay != Relay::kNone;
  if (!run.rpm) since_edge_ms_ = kLongestPauseMs;
  run.unseen_ms = run.rpm ? 0 : saturating_sum(run.unseen_ms, dark_ms);
}

ONE_COPY void Unseen::assume_rest(Run& run) {
  mark(run);
  coast_ms_ = 0;
  resting_ = true;
  edges_explained_ = since_edge_ms_ <= kWaverPauseMs;
}

void Unseen::pass_time(Record& record, uint8_t ms) {
  Run& run = record.run;
  coast_ms_ = coast_ms_ > ms ? coast_ms_ - ms : 0;
  if (run.started() || record.settings.relay == Relay::kNone) coast_ms_ = kLongestCoastMs;
  if (coast_ms_) run.unseen_ms = saturating_sum(run.unseen_ms, ms);
  if (since_edge_ms_ < kLongestPauseMs) since_edge_ms_ += ms;
  if (since_edge_ms_ > kWaverPauseMs) edges_explained_ = false;
}

ONE_COPY void Unseen::edge(uint16_t level_us) {
  const uint16_t before_us = level_us_;
  level_us_ = level_us;
  if (restless_) {
    // A mark is shorter than the gap after it. One from before the restless time tells nothing about that time.
    if (before_us < level_us && before_us / 2048 <= cut(restless_ms_)) widest_us_ = larger(widest_us_, before_us);
    restless_ms_ += since_edge_ms_;
  } else if (smaller(level_us, before_us) > kLongestSpikeUs) {
    restless_ = resting_ && !edges_explained_ && coast_ms_;
    restless_ms_ = widest_us_ = 0;
  } else if (resting_) {
    return;
  }
  since_edge_ms_ = 0;
}

ONE_COPY void Unseen::mark(Run& run) {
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
  uint32_t most = most_turns_in(record, ms) + 1;  // Part of a turn may be lost at each end.
  // A motor that its relay starts at once has been turning unseen, and noise has passed for a rough start.
  const bool late = record.settings.relay != Relay::kNone && !record.settings.variable_speed && ms > kPromptStartMs;
  if (arrival.bridged) {
    most = 0;
  } else if (resting_ && (arrival.clean || !late)) {
    const uint16_t in_start = turns_in_start(arrival, cut(ms));
    if (in_start != kUnknown && in_start < most) most = in_start;
  }
  mark(record.run);
  return most;
}

// The most marks that passed unseen between rest and the chain, which began `ms` after the shaft could turn.
ONE_COPY uint16_t Unseen::turns_in_start(const Arrival& arrival, uint16_t ms) const {
  // A slow rig reaches its speed within a turn, so its start shows only in the time of the first mark. A pulse at
  // the very moment that it could turn is the contactor's.
  const bool on_time = ms / 2 < arrival.first_turn_ms && ms > arrival.first_turn_ms / 4;
  const bool at_first_mark = arrival.from_rest < arrival.step_before + kStartError || on_time;
  uint16_t by_motion = arrival.from_rest == kEndless ? kUnknown : arrival.from_rest / (kTurn / kSoftStart) + 2;
  if (arrival.clean && at_first_mark) by_motion = 0;
  // An input that has always wavered says nothing of when the shaft began, and can pass for a rough start.
  if (!restless_) return arrival.clean ? by_motion : kUnknown;

  // Some edges came before the chain. They may have been a jog, or marks that the search could not follow.
  const uint16_t earlier_ms = cut(difference(restless_ms_, arrival.span_ms));
  if (earlier_ms == 0xFFFF || arrival.slowing) return kUnknown;
  const uint16_t by_edges = sum(scaled(earlier_ms, 1, arrival.last_turn_ms), 2);
  // A pulse that was half as wide again as any at speed was a slow mark. So those edges began with the start.
  if (widest_us_ - widest_us_ / 3 > arrival.widest_us) by_motion = smaller(by_motion, by_edges);
  // A shaft that stands on the edge of a wide mark chatters, and then takes up to two turns' time to pass that mark.
  const bool long_before = earlier_ms / 2 > sum(arrival.lead_in_ms / 2, arrival.first_turn_ms);
  return long_before || !arrival.clean ? larger(by_motion, by_edges) : by_motion;
}
