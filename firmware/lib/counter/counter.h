// Counts the turns of one shaft from its filtered edges.
//
// It counts nothing until it finds a chain of marks, and then counts them all. From there the tracker judges
// each pulse. The levels since the last mark are kept, so that a new chain can be found if the tracker fails.
#pragma once

#include <stdint.h>

#include "levels.h"
#include "rhythm.h"
#include "tracker.h"

// What one edge has shown.
struct Tally {
  uint8_t turns;
  uint8_t missed;  // Whole turns whose marks were not seen.
  bool extra;
  bool mark;      // A mark has passed. It is counted later if the shaft may be halting on it.
  bool new_turn;  // turn_us() has changed.
};

// How a chain began.
struct Arrival {
  uint8_t turns;
  uint32_t span_ms;     // From its first mark until now.
  uint32_t lead_in_ms;  // The quiet before its first mark.
  uint16_t first_turn_ms;
  uint8_t quarter_turns_before;
  Start start;
  bool in_pairs;
};

class Counter {
 public:
  // The far shaft need not have the marks that the settings name. It may have one, or any number evenly spaced.
  enum class Shaft : uint8_t { kMotor, kFar };

  void begin(Shaft shaft, Ticks* storage, uint8_t room);
  void configure(uint16_t rated_rpm, uint8_t marks);
  Tally edge(bool high, uint32_t us);
  // After each edge. A chain at `known_rpm` is believed, whatever it looks like.
  bool search(uint16_t known_rpm, bool pairs, Arrival& arrival);
  Tally poll(uint32_t now_us);  // At least once a second, and after the edges up to that time.

  void begin_count();
  // Each pulse counted so far was two marks. Returns what that makes of `turns`.
  uint32_t count_pairs(uint32_t turns);
  void set_marks_in_turn(uint8_t marks) { marks_in_turn_ = marks; }

  bool turning() const { return turning_; }
  bool followed_to_the_end() const { return !lost_; }  // Once it is not: whether its last pulses were in rhythm.
  bool quiet() const { return quiet_; }  // For so long that no chain can reach back past it.
  const Tracker& tracker() const { return tracker_; }
  bool mark_high() const { return mark_high_; }
  uint8_t marks_in_turn() const { return marks_in_turn_; }
  uint32_t turn_us() const { return turn_us_; }
  uint32_t period_us() const { return as_us(tracker_.pattern().latest(marks_in_turn_)); }
  uint32_t width_us() const { return as_us(tracker_.pattern().last().width()); }

 private:
  ONE_COPY uint32_t as_us(uint32_t length) const { return length << tick_bits_; }
  Ticks turn_at(uint16_t rpm) const;
  Ticks ticks(uint32_t from_us, uint32_t to_us) const;
  bool believes(const Chain& chain, uint16_t known_rpm) const;
  bool like_a_lamp(const Chain& chain) const;
  uint8_t advance(uint8_t marks);

  Shaft shaft_ = Shaft::kMotor;
  Levels levels_;
  Tracker tracker_;
  uint16_t rated_rpm_ = 0;
  Ticks rated_turn_ = 0;
  uint8_t marks_ = 0;
  uint8_t tick_bits_ = 0;  // A tick is 2 to this power, in µs.
  uint8_t marks_in_turn_ = 0, marks_into_turn_ = 0, head_start_ = 0;
  uint32_t changed_us_ = 0;
  uint8_t edges_to_search_ = 0;
  bool shunned_[2] = {};  // Marks that read low, and marks that read high.
  uint32_t mark_us_ = 0, turn_us_ = 0;
  bool high_ = false, mark_high_ = false;
  bool held_ = false;  // The last turn waits for the input to fall quiet.
  bool turning_ = false, lost_ = false;
  bool quiet_ = false;
};
