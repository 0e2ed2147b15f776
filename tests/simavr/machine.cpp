#include "machine.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <numeric>
#include <sstream>

namespace {

constexpr double kSettleS = 0.03;  // An induction motor's slip follows its load within about 0.1 s.
constexpr double kJitterS = 0.5;
constexpr double kRubbingS = 1;
constexpr double kCentrifugalSwitch = 0.75;  // Of the full speed, where it opens.
constexpr double kCreepPerS = 1;
constexpr double kRampPerS = 4;  // From here on, two marks pass in each half second.
enum Relay { kNoRelay, kActiveHigh, kActiveLow };

}  // namespace

Machine::Machine(World& world, Chip& chip)
    : world_(world), chip_(chip), sensor_(world, world["marks"]), far_sensor_(world, world["far_marks"]),
      break_switch_(world), guard_(world) {
  motor_.turns = world["start_turns"];
  far_.turns = world["far_start_turns"];
  chip.a2_millivolts = [this](double time_s) {
    return world_["has_level_wire"] != 0 ? std::optional(sensor_.millivolts(time_s)) : std::nullopt;
  };
  const auto disturb = [this](Optical::AtRest how) {
    sensor_.disturb(how);
    far_sensor_.disturb(how);
  };
  events_ = {
      {"life", [this] { break_specimen(); }},
      {"power_cut", [this] { mains_returns_ = powered(), mains_ = false; }},
      {"power_back", [this] { mains_ = true; }},
      {"motor_on", [this] { switch_on(); }},
      {"motor_off", [this] { switched_on_ = false; }},
      {"blind", [this] { sensor_.blind(); }},
      {"far_blind", [this] { far_sensor_.blind(); }},
      {"unblind", [this] { sensor_.unblind(), far_sensor_.unblind(); }},
      {"drop_pulse", [this] { sensor_.drop_pulse(); }},
      {"drop_pulses", [this] { sensor_.drop_one_in(world_["drop_one_in"]); }},
      {"stray_pulse", [this] { sensor_.stray_pulse(); }},
      {"glint", [this] { sensor_.begin_glint(); }},
      {"far_glint", [this] { far_sensor_.begin_glint(); }},
      {"dust", [this] { sensor_.begin_dust(), far_sensor_.begin_dust(); }},
      {"slip", [this] { slipping_ = true; }},
      {"threshold", [disturb] { disturb(Optical::AtRest::kThreshold); }},
      {"flicker", [disturb] { disturb(Optical::AtRest::kFlicker); }},
      {"steady", [disturb] { disturb(Optical::AtRest::kSteady); }},
      {"guard", [this] { guard_.move(false); }},
      {"guard_close", [this] { guard_.move(true); }},
      {"switch_open", [this] { break_switch_.move(false); }},
      {"switch_close", [this] { break_switch_.move(true); }},
      {"switch_spikes", [this] { break_switch_.spike_burst(); }},
      {"hot", [this] { world_.set("motor_c", 100); }},
      {"thermometer", [this] { motor_lead_ = Lead::kOpen; }},
      {"thermometer_short", [this] { motor_lead_ = Lead::kShort; }},
      {"room_open", [this] { room_lead_ = Lead::kOpen; }},
      {"room_short", [this] { room_lead_ = Lead::kShort; }},
      {"thermometer_mend", [this] { motor_lead_ = room_lead_ = Lead::kWhole; }},
      {"reset", [this] { chip_.reset(); }},
      {"hang", [this] { chip_.hang(false); }},
      {"spin", [this] { chip_.hang(true); }},
      {"reset_at_relay_drop", [this] { reset_at_drop_ = true; }},
      {"outage", [this] { chip_.lose_power(world_["outage_s"]); }},
      {"outage_in_write", [this] { chip_.tear_next_write = true; }},
  };
}

void Machine::fire(const std::string& event) {
  events_.at(event)();
  fired_[event] = moment();
}

void Machine::step() {
  // Half a turn past the mark, so that the true count at the event is beyond doubt.
  while (!planned_.empty() && planned_.begin()->first + 0.5 <= motor_.turns)
    fire(planned_.extract(planned_.begin()).mapped());
  move_shafts();
  note_unseen_marks();
  chip_.set_analog(0, thermometer_mv(Thermometer(world_["motor_sensor"]), motor_lead_, world_["motor_c"]));
  chip_.set_analog(1, thermometer_mv(Thermometer(world_["room_sensor"]), room_lead_, world_["room_c"]));
}

void Machine::load_mains(const std::string& path) {
  std::ifstream file(path);
  for (double frequency, voltage; file >> frequency >> voltage;) supply_.emplace_back(frequency, voltage);
}

void Machine::play(const std::string& path) {
  std::ifstream file(path);
  double after_s;
  for (int pin, high; file >> after_s >> pin >> high;) world_.after(after_s, [this, pin, high] { played_[pin] = high; });
}

// An induction motor's slip grows with the square of the frequency over the voltage.
double Machine::powered_per_s() {
  jitter_ += -jitter_ * kStepS / kJitterS + std::sqrt(2 * kStepS / kJitterS) * world_.normal();
  double rpm = world_["rpm"] + jitter_ * world_["jitter_rpm"];
  if (!supply_.empty()) {
    const auto [frequency, voltage] = supply_[static_cast<size_t>(world_.now_s() * 10) % supply_.size()];
    const double slip_rpm = world_["slip_rpm"];
    rpm = (rpm + slip_rpm) * frequency - slip_rpm * std::pow(frequency / voltage, 2);
  }
  if (broken_) {
    rubbing_ += -rubbing_ * kStepS / kRubbingS + std::sqrt(2 * kStepS / kRubbingS) * world_.normal();
    rpm += rubbing_ * world_["rubbing_rpm"];
  }
  if (broken_ || world_["lifted"] != 0) rpm += world_["rise_rpm"];
  return rpm / 60;
}

void Machine::burst() {
  if (world_["bursts"] == 0) return;
  sensor_.burst();
  far_sensor_.burst();
}

void Machine::note_unseen_marks() {
  const double now_s = world_.now_s();
  if (!powered() || broken_) at_speed_s_ = kForeverS;
  else if (motor_.per_s > 0.98 * world_["rpm"] / 60) at_speed_s_ = std::min(at_speed_s_, now_s);
  longest_unseen_s_ = std::max(longest_unseen_s_, now_s - std::max(at_speed_s_, sensor_.mark_seen_s()));
  // A ramp that is stopped because no mark shows never reaches its speed.
  reached_speed_ |= at_speed_s_ <= now_s;
  if (!powered() || motor_.per_s < kRampPerS) ramping_s_ = now_s;
  unseen_in_ramp_s_ = std::max(unseen_in_ramp_s_, now_s - std::max(ramping_s_, sensor_.mark_seen_s()));
}

void Machine::move_shafts() {
  const double full_per_s = world_["rpm"] / 60;
  if (powered() && world_.now_s() >= switched_on_s_ + world_["start_delay_s"]) {
    const double torque = 1 + world_["torque_gain"] * (std::min(motor_.per_s / full_per_s, 1.0) - 0.5);
    const double most = torque * full_per_s / world_["spin_up_s"];
    const bool was_starting = motor_.per_s < kCentrifugalSwitch * full_per_s;
    motor_.per_s += kStepS * std::clamp((powered_per_s() - motor_.per_s) / kSettleS, -most, most);
    if (was_starting && motor_.per_s >= kCentrifugalSwitch * full_per_s) burst();
  } else if (world_["hand_per_s"] > 0 && motor_.turns < world_["start_turns"] + world_["hand_turns"]) {
    motor_.per_s = world_["hand_per_s"];
  } else {
    const double drag = 1 + world_["drag_gain"] * (motor_.per_s / full_per_s - 0.5);
    slow(motor_, sensor_, motor_.per_s - kStepS * drag * full_per_s / world_["coast_s"]);
  }
  if (broken_) {
    const double per_s = far_.per_s * std::exp(-kStepS / world_["far_tau_s"]);
    slow(far_, far_sensor_, per_s > full_per_s / 100 ? per_s : 0);
  } else {
    far_.per_s = motor_.per_s * (slipping_ ? 1 - world_["slip_share"] : 1);
  }
  for (auto [shaft, sensor] : {std::pair(&motor_, &sensor_), std::pair(&far_, &far_sensor_)}) {
    const double from_turns = shaft->turns;
    shaft->turns += shaft->per_s * kStepS;
    sensor->step(from_turns, shaft->turns);
  }
}

// A shaft creeps on until its mark is clear of the sensor, or half a mark would have no true count.
void Machine::slow(Shaft& shaft, const Optical& sensor, double per_s) {
  const double creep_per_s = std::min(kCreepPerS, world_["rpm"] / 600);
  shaft.per_s = std::max(per_s, sensor.near_mark(shaft.turns) ? std::min(shaft.per_s, creep_per_s) : 0);
}

void Machine::wire() {
  const auto contact = [this](const char* fitted, const Switch& part) {
    return world_[fitted] != 0 && part.grounded() ? std::optional(false) : std::nullopt;
  };
  follow_relay();
  chip_.set_pin(4, contact("has_switch", break_switch_));
  chip_.set_pin(5, played_.count(5) ? played_[5] : sensor_.level());
  if (played_.count(6)) chip_.set_pin(6, played_[6]);
  else chip_.set_pin(6, world_["has_far"] != 0 ? std::optional(far_sensor_.level()) : std::nullopt);
  chip_.set_pin(8, contact("has_guard", guard_));
}

void Machine::follow_relay() {
  if (world_["relay"] == kNoRelay) return;
  const bool on = chip_.d7() == (world_["relay"] == kActiveLow ? Drive::kLow : Drive::kHigh);
  if (on == relay_on_) return;
  relay_on_ = on;
  break_switch_.spike_burst();
  if (on) return switch_on();
  burst();
  switched_on_ = false;
  fired_["relay_drop"] = moment();
  if (std::exchange(reset_at_drop_, false)) fire("reset");
}

void Machine::switch_on() {
  ++motor_starts_;
  switched_on_ = true;
  switched_on_s_ = world_.now_s();
  burst();
  if (std::exchange(mains_returns_, false)) mains_ = true;
}

void Machine::break_specimen() {
  broken_ = true;
  break_switch_.move(false);
  if (world_["relay"] == kNoRelay) world_.after(world_["off_after_break_s"], [this] { fire("motor_off"); });
}

// The operator watches the board's lines, and switches on by hand when a start is waiting.
void Machine::hear(const std::string& bytes) {
  for (char byte : bytes) {
    line_ += byte;
    if (byte != '\n') continue;
    if (line_.find(" state=") != std::string::npos) {
      const bool starting = line_.find(" state=starting") != std::string::npos;
      if (starting && !board_starting_ && world_["relay"] == kNoRelay)
        world_.after(world_["on_after_start_s"], [this] { fire("motor_on"); });
      board_starting_ = starting;
    }
    line_.clear();
  }
}

std::string Machine::truth_json(const std::string& sent) const {
  const char* const drives[] = {"floating", "low", "high"};
  const auto& writes = chip_.eeprom_writes;
  std::ostringstream json;
  json.precision(12);
  json << std::boolalpha << "{\"time_s\":" << chip_.time_s() << ",\"turns\":" << motor_.marks()
       << ",\"angle\":" << motor_.turns - world_["start_turns"]
       << ",\"far_turns\":" << far_.marks() << ",\"rpm\":" << motor_.per_s * 60
       << ",\"far_rpm\":" << far_.per_s * 60 << ",\"d7\":\"" << drives[static_cast<int>(chip_.d7())]
       << "\",\"relay\":\"" << (chip_.d7() == Drive::kFloating ? "floating" : relay_on_ ? "on" : "off")
       << "\",\"motor_on\":" << powered() << ",\"motor_starts\":" << motor_starts_
       << ",\"longest_unseen_s\":" << (reached_speed_ ? longest_unseen_s_ : unseen_in_ramp_s_)
       << ",\"board_running\":" << chip_.running() << ",\"deepest_stack_bytes\":" << chip_.deepest_stack_bytes()
       << ",\"watchdog_resets\":" << chip_.watchdog_resets << ",\"crashes\":" << chip_.crashes
       << ",\"bytes_to_bootloader\":" << chip_.bytes_to_bootloader << ",\"torn_writes\":" << chip_.torn_writes
       << ",\"eeprom_writes\":" << std::accumulate(writes.begin(), writes.end(), 0)
       << ",\"most_writes_to_a_cell\":" << *std::max_element(writes.begin(), writes.end())
       << ",\"interrupt_cycles\":[";
  const char* comma = "";
  for (auto [vector, cycles] : chip_.longest_interrupt_cycles)
    json << std::exchange(comma, ",") << '[' << vector << ',' << cycles << ']';
  json << "],\"fired\":{";
  comma = "";
  for (const auto& [event, when] : fired_)
    json << std::exchange(comma, ",") << '"' << event << "\":[" << when.turn << ',' << when.time_s << ','
         << when.angle << ']';
  json << "},\"sent\":\"" << std::hex << std::setfill('0');
  for (unsigned char byte : sent) json << std::setw(2) << +byte;
  json << "\"}";
  return json.str();
}
