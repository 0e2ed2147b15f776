#include "unseen.h"

namespace {

constexpr uint16_t kLongestCoastMs = 60000;
constexpr uint16_t kWaverPauseMs = 250;  // An input on its threshold changes more often than this.
constexpr uint16_t kLongestSpikeUs = 500;  // The first mark of a start, or of a jog, is longer.
constexpr uint16_t kLongestPauseMs = 60000;

constexpr uint8_t kSoftStart = 2;  // Times the turns that an even torque gives, since a motor may start softly.
constexpr Travel kStartError = turns(0.4F);  // Of the travel from rest, as the first marks give it.
constexpr uint16_t kAnyTurns = 0xFFFF / 8;      // Or more: the sums below are cut there.

}  // namespace

void Unseen::wake(Record& record, uint16_t dark_ms) {
  Run& run = record.run;
  coast_ms_ = kLongestCoastMs;
  // With a relay the motor is now off. By hand it runs on, unless it was already coasting.
  const bool coasting = record.settings.relay != Relay::kNone || run.rpm < run.peak_rpm - run.peak_rpm / 5;
  resting_ = !run.rpm || coasting;
  excused_ = run.rpm || record.settings.relay != Relay::kNone;  // Such edges are a coast-down, and allowed for.
  if (!run.rpm) since_edge_ms_ = kLongestPauseMs;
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

void Unseen::edge(uint32_t us) {
  const uint16_t level_us = cut(us - edge_us_);
  // A mark is shorter than the gap after it. One from before the restless time tells nothing about that time.
  if (level_us_ < level_us && level_us_ / 2048 <= restless_ms_) widest_us_ = larger(widest_us_, level_us_);
  if (!restless_) restless_ms_ = widest_us_ = 0;
  else restless_ms_ += since_edge_ms_;
  restless_ |= smaller(level_us, level_us_) > kLongestSpikeUs && resting_ && !excused_ && coast_ms_;
  edge_us_ = us;
  level_us_ = level_us;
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
  if (arrival.bridged) {
    most = 0;
  } else if (resting_) {
    const uint16_t in_start = turns_in_start(arrival, cut(ms));
    if (in_start < kAnyTurns && in_start < most) most = in_start;
  }
  mark(record.run);
  return most;
}

// The most marks that passed unseen between rest and the chain, which began `ms` after the shaft could turn.
uint16_t Unseen::turns_in_start(const Arrival& arrival, uint16_t ms) const {
  // It was no faster before the chain than at its first mark, as far as that speed is known.
  const uint16_t by_time = sum(scaled(ms, 9, arrival.first_turn_ms) / 8, 1);
  uint16_t most = ms == 0xFFFF || by_time > kAnyTurns ? kAnyTurns : by_time;
  if (arrival.from_rest != kEndless) most = smaller(most, arrival.from_rest / (kTurn / kSoftStart) + 2);
  // A slow rig reaches its speed within a turn, so its start shows only in a first mark within two turns' time.
  const bool from_rest = arrival.from_rest < arrival.step_before + kStartError || ms / 2 < arrival.first_turn_ms;
  if (from_rest && !arrival.marks_were_lost) most = 0;
  if (!restless_) return most;

  // Some edges came before the chain. They may have been a jog, or marks that the search could not follow.
  const uint16_t earlier_ms = cut(difference(restless_ms_, arrival.span_ms));
  const uint16_t by_edges = sum(scaled(earlier_ms, 1, arrival.last_turn_ms), 2);
  // A pulse twice as wide as any of the chain's passed at half of the speed, or less. So the start was seen.
  if (widest_us_ / 2 > arrival.widest_us && most > by_edges) most = by_edges;
  // A shaft that stands on the edge of a wide mark chatters, and then takes up to two turns' time to pass that mark.
  const bool long_before = earlier_ms / 2 > sum(arrival.lead_in_ms / 2, arrival.first_turn_ms);
  if (earlier_ms == 0xFFFF || by_edges >= kAnyTurns) return kAnyTurns;
  if (long_before || arrival.earlier_marks || arrival.marks_were_lost) return larger(most, by_edges);
  return most;
}
