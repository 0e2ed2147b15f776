// Counts the turns of one shaft from its filtered edges.
//
// It counts nothing until the search finds a chain of marks, and then counts them all. From there the tracker
// follows the shaft. The levels since the last mark are kept, so that a new chain can be found if the tracker fails.
#pragma once

#include <stdint.h>

#include "lamp.h"
#include "levels.h"
#include "search.h"
#include "tracker.h"

// What an edge, or the passing of time, has shown.
struct Tally {
  uint8_t turns;
  uint8_t missed;  // Turns that may have passed besides.
  bool extra;
  bool mark;  // A mark is proved. Its turn is counted later if the shaft may be halting on it.
};

// How a chain began.
struct Arrival {
  Tally tally;
  bool bridged;      // It follows the last mark so closely that the tally has the turns between.
  uint16_t span_ms;  // From its first mark until now.
  uint16_t lead_in_ms;  // The quiet before its first mark.
  uint16_t first_turn_ms;  // At the mean speed from that mark to the next.
  uint16_t widest_us;  // Of its pulses.
  Travel from_rest;    // To that mark. kEndless, unless the chain shows the shaft gaining speed.
  Travel step_before;  // A shaft may stand anywhere in it.
  uint16_t last_turn_ms;
  bool clean;  // It has no lost marks and no doubt, and no older pulses were dropped.
  bool slowing;
  bool level;
  bool close_pairs;
};

class Counter {
 public:
  static constexpr uint8_t kAnyMarks = 0;  // A far shaft's. It turns as the motor's does, until it breaks loose.
  static constexpr Travel kMarkAngle = kTurn / 4;  // The position, within a turn, of a single mark.
  static constexpr Travel kHalting = turns(16);    // If the marks cease further from rest, the sensor has gone blind.

  void use(Ticks* storage, uint8_t room);  // For its levels. Call it first.
  void configure(uint16_t rated_rpm, uint8_t marks);
  void assume_speed(uint16_t rpm);  // After a reset.
  void begin_count() { counting_ = turning_; }

  Tally edge(bool high, uint32_t us);
  // After each edge. `likely_speed` is 0 if the shaft may have any.
  bool search(Speed likely_speed, bool pairs, Arrival& arrival);
  Tally poll(uint32_t now_us);  // Every few milliseconds, and after the edges up to that time.

  void search_again();  // The marks may come two or three times as often as they are counted.
  void forget();        // Likewise, and its speed proves nothing.
  // Each pulse counted so far was two marks. Returns what that makes of `total`.
  uint32_t count_pairs(uint32_t total);

  bool turning() const { return turning_; }
  bool following() const;                      // Its last proved mark came only a few turns ago.
  bool steady() const { return tracker_.steady(); }
  bool crowded() const { return tracker_.crowded(); }
  bool quiet() const { return quiet_; }        // For so long that no chain can reach back past it.
  bool mark_high() const { return mark_high_; }
  bool may_be_pairs() const { return dark_middles_; }
  Speed rated_speed() const { return scale_.rated_speed; }
  uint16_t level_us() const { return level_us_; }  // Of the level that the last edge ended. Longer ones are cut.
  uint32_t width_us() const { return as_us(width_); }

  // As of the last mark that was proved.
  Speed speed() const { return speed_; }
  uint16_t rpm() const { return scaled(speed_, rated_rpm_, scale_.rated_speed); }
  Travel travel_to_rest() const { return to_rest_; }  // kEndless, unless it was plainly halting.
  bool followed_to_the_end() const { return !lost_; }  // Once it has stopped: whether its last pulses were in rhythm.
  uint32_t turn_us() const { return turn_us_; }
  Travel position() const { return position_; }  // It wraps. The count grows as this passes a whole turn.
  Lag travel_since_mark(uint32_t us) const;

 private:
  ONE_COPY Ticks ticks_at(uint32_t us) const { return us >> tick_bits_; }
  ONE_COPY uint32_t as_us(uint32_t time) const { return time << tick_bits_; }
  ONE_COPY uint16_t as_ms(uint32_t time) const;
  bool dazzled() const;
  bool has_stopped(uint32_t silent_us) const;
  void settle(Tally& tally);
  uint8_t advance(uint32_t travel);
  void note_mark(Travel doubtful_step);
  bool worth_a_search();
  void expect(Speed likely_speed, Expectation& expected) const;
  bool counts_early(const Search& found);
  uint16_t bridge(Ticks gap, const Chain& chain, Tally& tally);
  void follow(const Search& found);
  Travel head_start() const;

  Scale scale_ = {};
  uint16_t rated_rpm_ = 0;
  uint8_t marks_ = 0;
  uint8_t tick_bits_ = 0;  // A tick is 2 to this power, in µs.

  Ticks now_ = 0;
  Ticks changed_ = 0, searched_ = 0;
  uint16_t search_work_ = 0;  // That the time up to the last search has not yet paid for.
  Ticks level_ = 0, level_before_ = 0;
  Ticks width_ = 0;
  uint16_t level_us_ = 0;
  uint32_t changed_us_ = 0;
  uint32_t hit_us_ = 0;  // The last pulse that was the nearest to a mark.

  // As of the last mark that was proved.
  Ticks mark_time_ = 0;
  Speed speed_ = 0;
  Travel position_ = 0;
  Travel to_rest_ = 0;
  uint32_t turn_us_ = 0;
  uint8_t slowing_marks_ = 0;
  bool recent_ = false;      // It is no older than the tracker's patience.
  bool bridgeable_ = false;  // Its time has not wrapped.

  Lag doubt_ = 0;  // Parts of a turn that bridges have left out, and `missed` does not yet have.
  bool rejected_[2] = {};  // Marks that read low, and marks that read high.
  bool high_ = false, mark_high_ = false;
  bool dark_middles_ = false;
  bool counting_ = false;
  bool held_ = false;  // The last turn waits for the input to fall quiet.
  bool turning_ = false, lost_ = false;
  bool quiet_ = false;
  uint8_t hum_levels_ = 0;   // Until those that came at a lamp's rate have been forgotten.
  uint8_t lamp_pulses_ = 0;  // In a row.
  LampWatch lamp_;
  Levels levels_;
  Tracker tracker_;
  Rim rim_ = {};
};
