// Bounds the turns that the shaft makes while the counter is not following it.
//
// The run's `unseen_ms` is the time since the last mark in which the shaft can have turned. When marks come
// again, all of that time is doubted, unless the shaft was at rest and is seen to start from rest.
#pragma once

#include <stdint.h>

#include "counter.h"
#include "record.h"

class Unseen {
 public:
  void wake(Record& record, uint16_t dark_ms);
  void assume_rest(Run& run);
  void pass_time(Record& record, uint8_t ms);
  void edge(uint16_t level_us);  // It has ended a level of that length.
  void mark(Run& run);

  // These return the most turns that went unseen.
  uint32_t quiet(const Record& record);
  uint32_t arrival(Record& record, const Arrival& arrival);

  uint32_t restless_ms() const { return restless_ ? restless_ms_ : 0; }
  bool restless() const { return restless_; }
  bool resting() const { return resting_; }
  bool coasted_to_rest() const { return !coast_ms_; }

 private:
  uint16_t turns_in_start(const Arrival& arrival, uint16_t ms) const;

  uint32_t restless_ms_ = 0;  // From the first to the last of the edges that have had no rhythm.
  uint16_t level_us_ = 0;
  uint16_t widest_us_ = 0;    // Of their pulses.
  uint16_t coast_ms_ = 0;     // For which the shaft can still turn.
  uint16_t since_edge_ms_ = 0;
  bool resting_ = false;
  bool restless_ = false;
  bool edges_explained_ = false;  // They began before the shaft could turn, or are the coast-down after a reset.
};
