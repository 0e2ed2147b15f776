#include "flywheel.h"

namespace {

constexpr uint32_t kMostSpeed = 0xFFFFFFUL;  // The most that a Speed can hold.
constexpr uint32_t kMostAcceleration = 0x3FFFFFFFUL;  // So that two can be added.
constexpr Travel kMostLag = 2 * kTurn - 1;
constexpr uint8_t kLeadParts = 16;  // Of a Travel.

// The value times a fraction, which is in 65536ths.
ONE_COPY uint32_t times(uint32_t value, uint16_t fraction) {
  const uint16_t low = product(value, fraction) >> 16;
  return product(value >> 16, fraction) + low;
}

// 2³² / time. With it, `times` can divide.
ONE_COPY uint32_t inverse(Ticks time) { return 0xFFFFFFFFUL / (time ? time : 1); }

ONE_COPY int32_t with_sign(uint32_t size, bool negative) { return negative ? -size : size; }

ONE_COPY uint32_t possible(int32_t speed) {
  if (speed < 0) return 0;
  return static_cast<uint32_t>(speed) < kMostSpeed ? speed : kMostSpeed;
}

}  // namespace

void Flywheel::set_level(Travel travel, Ticks time) {
  lead_ = acceleration_ = 0;
  speed_ = possible(times(inverse(time), travel * kLeadParts));
}

// The mean speed of a turn is the speed at the middle of its time.
void Flywheel::set_from_turns(Ticks first, Ticks second) {
  set_level(kTurn, first);
  const int32_t first_speed = speed_;
  set_level(kTurn, second);
  const bool slowing = speed_ < first_speed;
  const uint16_t change = with_sign(speed_ - first_speed, slowing) >> 7;
  acceleration_ = with_sign(possible(times(inverse(first + second), change) << 2) << 6, slowing);
  speed_ = possible(speed_ + change_in(second / 2));
}

ONE_COPY int32_t Flywheel::change_in(Ticks time) const {
  const bool slowing = acceleration_ < 0;
  return with_sign(times(with_sign(acceleration_, slowing), time), slowing);
}

Travel Flywheel::travel_in(Ticks time) const {
  const int32_t change = change_in(time);
  if (speed_ + change < 0) return travel_to_rest();
  return cut(possible(times(possible(speed_ + (change >> 1)), time) + lead_ + kLeadParts / 2) / kLeadParts);
}

Travel Flywheel::trend_in(Ticks time) const {
  return cut(times(with_sign(change_in(time), acceleration_ < 0), time) / (2 * kLeadParts));
}

// Half of the speed, for the time that it takes to lose it.
Travel Flywheel::travel_to_rest() const {
  const int32_t slowing = -acceleration_ >> 9;
  if (slowing <= 0) return kEndless;
  const uint32_t time = (static_cast<uint32_t>(speed_) << 7) / slowing;
  return scaled(cut(times(time, speed_after(0))), 8, 1);
}

// It is never 0, so that it can be divided by.
Speed Flywheel::speed_after(Ticks time) const { return possible(speed_ + change_in(time)) >> 8 | 1; }

void Flywheel::move_on(Ticks time, Lag lag) {
  speed_ = possible(speed_ + change_in(time));
  lead_ = with_sign(smaller(size_of(lag), kMostLag) * kLeadParts, lag < 0);
}

// The critically damped g-h-k filter, in which each older mark weighs 1 − g times as much:
//   lead = (1 − g)³ lag      speed −= 1.5 (2 − g) g² lag / time      acceleration −= g³ lag / time²
void Flywheel::correct(Ticks time, Lag lag, uint8_t gain) {
  const bool early = lag < 0;
  const uint16_t g = gain << 8;
  const uint32_t per_time = inverse(time);
  const Travel size = smaller(size_of(lag), kMostLag);
  const uint32_t lag_per_time = times(per_time, size * 64);  // In quarters of the speed's unit.
  const uint32_t speed_error = times(times(times(lag_per_time, g), g), (512 - gain) * 96U);
  speed_ = possible(speed_ - with_sign(speed_error, early));
  uint32_t lag_per_square = times(lag_per_time, cut(per_time >> 12));  // In 1024 of the acceleration's unit.
  if (lag_per_square > kMostAcceleration >> 10) lag_per_square = kMostAcceleration >> 10;
  const int32_t corrected = acceleration_ - with_sign(times(times(times(lag_per_square << 10, g), g), g), early);
  if (static_cast<uint32_t>(corrected) + kMostAcceleration < 2 * kMostAcceleration) acceleration_ = corrected;
  const uint16_t kept = ~g;
  lead_ = with_sign(times(times(times(size * kLeadParts, kept), kept), kept), early);
}
