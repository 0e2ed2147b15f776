// Tells a far shaft that slows from one whose pulses cease, and finds the turn at which it began to.
//
// While the specimen is whole the far mark passes at a fixed angle of the motor's shaft, at any speed.
// After a break it lags by an angle that grows with the square of the time, so the root of the lag
// points back to the break.
#pragma once

#include <stdint.h>

class FarWatch {
 public:
  enum class Verdict : uint8_t { kInStep, kLagging, kSlowed, kSilent };
  struct Break {
    uint32_t at;
    uint32_t doubt;  // It may have come this many turns later.
  };

  void restart(uint32_t total);
  void far_turn(uint32_t us, uint32_t total);
  void lose_angle();  // The motor's shaft has made a turn that was not seen, or not seen cleanly.
  // The motor's shaft has made `total`. Angles can be compared only while it is `steady`.
  void motor_turn(uint32_t us, uint32_t total, bool steady);

  Verdict verdict(uint32_t total) const;
  // Whether the two shafts have kept in step for long enough to prove the specimen whole.
  bool vouches(uint32_t total) const;
  uint32_t last_seen_at() const { return seen_at_; }
  Break find_break(uint32_t whole) const;

 private:
  void compare(uint32_t angle, uint32_t total);

  // Angles are those of the motor's shaft, in 1/4096 of a turn, and wrap.
  uint32_t motor_us_ = 0, far_us_ = 0, seen_at_ = 0;
  uint32_t proved_at_ = 0;  // The last count at which the angles were compared, and in step.
  uint32_t expected_ = 0;
  uint32_t first_total_ = 0, first_angle_ = 0, last_angle_ = 0;  // Of the pulses that lag.
  int32_t first_lag_ = 0, last_lag_ = 0;
  uint8_t lagging_ = 0, growing_ = 0;
  uint8_t in_step_ = 0;  // Pulses, since the angle was last in doubt.
  bool waiting_ = false, aligned_ = false, skips_turn_ = false;
};
