#include "start.h"

#include "tracker.h"

namespace {

constexpr uint16_t kFullEnergy = 0x4000;
constexpr Travel kLongestLevelStep = turns(32);  // Over more, the speed is not known well enough to prove the turns.
constexpr uint8_t kAtSpeedParts = 32;            // A step within one part in so many of the newest speed is at it.

// With an even torque, the square of the speed grows in proportion to the travel from rest.
class Energy {
 public:
  explicit Energy(Speed speed) : full_speed_(speed) {}

  // Takes the next older step. Returns the travel from rest to its old end, or kEndless if it shows no gain.
  Travel from_rest(Travel step, Speed speed) {
    const uint16_t energy = smaller(scaled(scaled(kFullEnergy, speed, full_speed_), speed, full_speed_), kLongest);
    const Travel apart = sum(later_travel_, step / 2);
    const Travel to_middle = energy < later_ ? scaled(apart, energy, later_ - energy) : kEndless;
    later_ = (later_ + energy) / 2;
    later_travel_ = apart / 2 + step / 2;
    return to_middle == kEndless ? kEndless : to_middle - smaller(to_middle, step / 2);
  }

 private:
  Speed full_speed_;
  // The later steps' mean energy and mean distance. Each weighs half as much as the one after it.
  uint16_t later_ = kFullEnergy;
  Travel later_travel_ = 0;
};

// An earlier mark is slower, and so is no narrower unless it is weak. A lamp, or an input that wavers, leaves no
// long gap.
bool could_be_mark(const Pulses& pulse, const Rim& rim, Speed speed) {
  const bool wide = travel_at(speed, pulse.width()) > rim.width / 2 + rim.width / 8;
  return wide && travel_at(speed, pulse.gap()) >= rim.least_gap / 4;
}

}  // namespace

ONE_COPY void follow_start(Chain& chain, const Rim& rim, Speed newest_speed) {
  const bool has_other_pulses = chain.extras > 1 || rim.extent > 2 * rim.width;  // A keyway, or dark middles.
  Energy energy(chain.oldest_speed);
  for (Pulses pulse = chain.oldest; pulse.step_back();) {
    const Speed speed = chain.oldest_speed;
    if (!could_be_mark(pulse, rim, speed)) continue;
    const Ticks time = pulse.age() - chain.oldest.age();
    const Travel step = rim.step(chain.oldest_mark);
    // The two witnesses of the travel to this pulse. The first is an upper bound.
    const Travel by_speed = sum(travel_at(speed, time), kGate);
    const Travel by_widths = scaled(2 * chain.widest, time, pulse.width() + chain.oldest.width());
    if (by_speed < step - step / 8) {  // Too soon, even if a burst has moved an edge.
      if (!has_other_pulses) chain.doubt += step;
      continue;
    }

    // Go to the furthest mark that the shaft can have reached. A step from rest can take four times as long as the
    // next, and the sensor's slow edges can take a third from a mark's width at speed.
    const bool blind = by_widths < step / 3;  // No mark is so wide.
    const Travel most = by_speed / 4 < step && !blind ? smaller(by_speed, sum(by_widths, by_widths / 2)) : by_speed;
    uint8_t mark = rim.after(chain.oldest_mark);
    Travel travel = step;
    while (most >= 2 * step && most - travel >= rim.step(mark)) {
      travel += rim.step(mark);
      mark = rim.after(mark);
    }
    if (travel / 2 > sum(chain.from_rest, kTurn)) {  // It came before this start, perhaps in a jog.
      chain.doubt += step;
      continue;
    }
    // So near to rest, a mark is much wider than the next. This is the contactor's burst.
    if (travel > chain.from_rest && pulse.width() <= chain.oldest.width()) continue;

    // The step is counted if the speed has not changed, or if the widths agree with it. If not, it is in doubt.
    const bool level = travel <= kLongestLevelStep && near(speed, newest_speed, kAtSpeedParts) && by_widths > travel / 2;
    const bool on_grid = level && by_speed - travel <= 2 * kGate + smaller(travel / 64, kTurn / 6);
    const bool widths_agree = travel == step ? by_widths / 2 < step : travel <= 2 * kTurn && near(by_widths, travel, 4);
    const Travel counted = on_grid || (widths_agree && !blind) ? travel : 0;
    // Unless every pulse is the same mark's, this one may lie anywhere on the rim.
    if (!on_grid && (has_other_pulses || rim.count > 1))
      travel = larger(travel, smaller(by_speed, by_widths - by_widths / 4));
    chain.doubt = sum(chain.doubt, travel - counted);
    chain.reach(pulse, mark, counted);

    chain.oldest_speed = smaller(scaled(travel + kGate, kSpeedTicks, time), speed + speed / 16);
    const Travel from_rest = energy.from_rest(travel, chain.oldest_speed);
    if (from_rest != kEndless) chain.from_rest = from_rest;
    // A shaft that was ever faster than half of its speed is not being counted on every second turn.
    if (travel == step && chain.oldest_speed > newest_speed / 16 * 9) chain.single_steps = kEnoughSingleSteps;
  }
}
