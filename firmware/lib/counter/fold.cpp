#include "fold.h"

#include <string.h>

namespace {

// The two sides of a dark middle begin at least 2.4% of a turn apart, and must not fall into one stripe.
constexpr Travel kSameAngle = turns(0.022F);
// Tape may cover half of the rim, and the sensor's spot and its slow edges add to that.
constexpr Travel kMostBright = turns(0.58F);

constexpr uint8_t kChatter = turns(0.012F) / 2;  // What it can take from the half width of a stripe.

// From −1/2 to 1/2 of a turn.
ONE_COPY Lag apart(Travel one, Travel other) { return on_rim(one - other + kTurn / 2) - kTurn / 2; }

ONE_COPY bool same_angle(Travel one, Travel other) { return size_of(apart(one, other)) < kSameAngle; }

// A keyway is 2% of a turn and a mark at least 3%. The sensor's spot adds 1.5% to both.
ONE_COPY bool as_wide(uint8_t width, uint8_t mark) { return width >= mark - mark / 4; }

}  // namespace

ONE_COPY void Fold::fold(Pulses pulses, const Flywheel& backward, uint8_t turn_count) {
  count_ = widest_left_out_ = 0;
  has_rival_ = widths_vary_ = false;
  uint8_t number = 0;
  do {
    const Travel back = backward.travel_in(pulses.age());
    if (back > turn_count * kTurn + kSameAngle) break;
    const uint8_t half_width = smaller(travel_at(backward.speed_after(pulses.age()), pulses.width()), kTurn - 1) / 2;
    add(on_rim(back), half_width, number++);
    const bool at_a_fraction = same_angle(back, kTurn / 2) || same_angle(back, kTurn / 3) || same_angle(-back, kTurn / 3);
    has_rival_ |= at_a_fraction && as_wide(half_width, stripes_[0].half_width);
  } while (pulses.step_back());
  const uint8_t newest_width = stripes_[0].half_width;
  for (Stripe* stripe = end(); stripe-- != begin();)
    if (!stripe->repeated) leave_out(stripe);
  has_rival_ |= as_wide(widest_left_out_, newest_width);
  for (Stripe& stripe : *this) {
    const Stripe* const earlier = before(&stripe);
    const uint8_t half_step = on_rim(earlier->back - stripe.back - 1) / 2;
    stripe.half_gap = half_step > earlier->half_width ? half_step - earlier->half_width : 0;
    stripe.half_extent = stripe.half_width;
  }
}

void Fold::add(Travel back, uint8_t half_width, uint8_t number) {
  Stripe* place = begin();
  for (Stripe& stripe : *this) {
    if (same_angle(back, stripe.back)) {
      stripe.repeated = true;
      widths_vary_ |= !as_wide(smaller(half_width, stripe.half_width) + 1, larger(half_width, stripe.half_width));
      if (stripe.back) stripe.back += apart(back, stripe.back) / 2;
      stripe.half_width = (stripe.half_width + half_width + 1) / 2;
      return;
    }
    if (stripe.back < back) place = &stripe + 1;
  }
  if (count_ == kRoom) return;
  memmove(place + 1, place, (end() - place) * sizeof *place);
  ++count_;
  *place = {back, half_width, 0, 0, static_cast<uint8_t>(number & 127), false};
}

ONE_COPY void Fold::remove(Stripe* stripe) {
  --count_;
  memmove(stripe, stripe + 1, (end() - stripe) * sizeof *stripe);
}

ONE_COPY void Fold::leave_out(Stripe* stripe) {
  if (stripe->half_extent > widest_left_out_) widest_left_out_ = stripe->half_extent;
  if (stripe->half_width > widest_left_out_) widest_left_out_ = stripe->half_width;
  remove(stripe);
}

ONE_COPY Fold::Stripe* Fold::before(const Stripe* stripe) const {
  return stripe + 1 == end() ? begin() : const_cast<Stripe*>(stripe + 1);
}

bool Fold::mostly_bright() const {
  Travel bright = 0;
  for (const Stripe& stripe : *this) bright += stripe.half_width;
  return bright > kMostBright / 2;
}

// The two sides of a screw are alike. Its dark middle is at most 5/8 of its head, and clearly less than the gaps
// on either side of it.
bool Fold::ends_dark_middle(const Stripe* stripe) const {
  const Stripe* const first_side = before(stripe);
  const Stripe* const next = (stripe == begin() ? end() : stripe) - 1;
  const uint8_t one = stripe->half_width;
  const uint8_t other = first_side->half_width;
  const uint16_t three_darks = 3 * stripe->half_gap;
  const bool alike = one + one / 2 + kChatter >= other && other + other / 2 + kChatter >= one;
  return alike && three_darks <= 5U * (one + other + kChatter) && three_darks < 2 * smaller(next->half_gap, first_side->half_gap);
}

uint8_t Fold::dark_middles() const {
  uint8_t found = 0;
  for (const Stripe& stripe : *this) found += ends_dark_middle(&stripe);
  return found;
}

void Fold::join_dark_middles() {
  for (Stripe& stripe : *this) {
    if (!ends_dark_middle(&stripe)) continue;
    before(&stripe)->half_extent += stripe.half_gap + stripe.half_width;
    stripe.repeated = false;
  }
  for (Stripe* stripe = end(); stripe-- != begin();)
    if (!stripe->repeated) remove(stripe);
}

ONE_COPY Fold::Stripe* Fold::narrowest() const {
  Stripe* found = begin();
  for (Stripe& stripe : *this)
    if (stripe.half_extent < found->half_extent) found = &stripe;
  return found;
}

ONE_COPY uint8_t Fold::widest() const {
  uint8_t found = 0;
  for (const Stripe& stripe : *this)
    if (stripe.half_extent > found) found = stripe.half_extent;
  return found;
}

bool Fold::alike() const { return widest() / 2 < narrowest()->half_extent; }

bool Fold::even() const {
  for (const Stripe& stripe : *this)
    if (size_of(apart(before(&stripe)->back - stripe.back, kTurn / count_)) > 3 * kSameAngle) return false;
  return true;
}

void Fold::keep_widest(uint8_t least, uint8_t most) {
  while (count_ > most || (count_ > least && !as_wide(narrowest()->half_extent, widest()))) leave_out(narrowest());
}

bool Fold::left_a_mark_out() const { return as_wide(widest_left_out_, narrowest()->half_extent); }

uint8_t Fold::reversed_rim(Rim& rim) const {
  const Stripe* stripe = begin();
  for (const Stripe& each : *this)
    if (each.newest < stripe->newest) stripe = &each;
  rim.count = count_;
  rim.width = 2 * narrowest()->half_width;
  rim.extent = 2 * widest();
  rim.least_gap = kTurn;
  for (Travel* start = rim.starts; start != rim.starts + count_; ++start) {
    *start = stripe->back;
    rim.least_gap = smaller(rim.least_gap, 2 * stripe->half_gap);
    stripe = before(stripe);
  }
  return stripe->newest;
}
