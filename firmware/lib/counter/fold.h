// Lays the pulses of the last few turns on one rim, to see which come at the same angle and so are on the shaft.
#pragma once

#include <stdint.h>

#include "flywheel.h"
#include "pulses.h"
#include "rim.h"

class Fold {
 public:
  // `backward` is the motion with time reversed, as of the start of the newest pulse.
  void fold(Pulses pulses, const Flywheel& backward, uint8_t turn_count);

  uint8_t stripes() const { return count_; }
  bool mostly_bright() const;    // Then the gaps are being read as marks.
  uint8_t dark_middles() const;  // Pairs of stripes that could each be one screw with a dark middle.
  bool alike() const;            // None is twice as wide as another.
  bool widths_vary() const { return widths_vary_; }  // From turn to turn, in some stripe.
  bool even() const;             // In their spacing.
  void join_dark_middles();
  // Keeps at most so many stripes, and none that is much narrower than the rest unless there would be too few.
  void keep_widest(uint8_t least, uint8_t most);
  bool left_a_mark_out() const;  // A pulse that is in no stripe that was kept is as wide as a mark.
  // A pulse as wide as the newest comes in one turn only, or lies at 1/2 or 1/3. Then this may not be one turn.
  bool has_rival() const { return has_rival_; }

  // The stripes as marks, in the order of reversed time, from the newest. Returns that one's number.
  uint8_t reversed_rim(Rim& rim) const;

 private:
  // The pulses at one angle.
  struct Stripe {
    Travel back;  // From the newest pulse to their start.
    uint8_t half_width, half_extent;
    uint8_t half_gap;  // Before them.
    uint8_t newest : 7;  // The number of the newest of them, counted back.
    bool repeated : 1;
  };
  static constexpr uint8_t kRoom = 2 * kMostMarks + 2;  // Each mark with a dark middle, and a few other pulses.

  void add(Travel back, uint8_t half_width, uint8_t number);
  void remove(Stripe* stripe);
  void leave_out(Stripe* stripe);
  Stripe* before(const Stripe* stripe) const;
  bool ends_dark_middle(const Stripe* stripe) const;
  Stripe* narrowest() const;
  uint8_t widest() const;
  ONE_COPY Stripe* begin() const { return const_cast<Stripe*>(stripes_); }
  Stripe* end() const { return begin() + count_; }

  uint8_t count_;
  uint8_t widest_left_out_;
  bool has_rival_;
  bool widths_vary_;
  Stripe stripes_[kRoom];
};
