// The filters and the supervisor on a simulated pair of shafts, stepped as the firmware's loop steps them.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <random>
#include <vector>

#include "edge_filter.h"
#include "supervisor.h"

// A bright stretch of the rim, in turns.
struct Arc {
  double from, to;
};
using Arcs = std::vector<Arc>;

// Marks at these angles. `dark` is the share of each that is a dark middle.
Arcs rim_with(const std::vector<double>& angles, double width, double dark = 0);

struct Shaft {
  Arcs rim = rim_with({0}, 0.05);
  double turns = 0.5, per_s = 0;
  bool blind = false, blind_on_mark = false;
  int drops = 0, strays = 0;  // Turns whose first mark is left out, and turns with a pulse in the last gap.
  int drops_one_in = 0;
  double flicker_hz = 0, flicker_duty = 0.5, longest_waver_s = 0;  // These rule while at rest or blind.
  uint32_t marks() const { return static_cast<uint32_t>(turns); }

  EdgeFilter filter;
  std::deque<double> edges_turns;
  long planned_turn = 0;
  bool in_view = false, wavered = false;
  double next_waver_s = 0;
};

class Bench {
 public:
  Bench(uint16_t rated_rpm, unsigned seed, bool mark_is_high = false);

  Why set_up();
  Why start();
  void wait(double duration_s);
  void run_up();     // Starts, and waits for full speed.
  void wait_for_turns(double turns);
  void wait_for_rest();  // Until the board has seen it.
  void reset(double duration_s = 1.4);
  double uniform(double low, double high) { return std::uniform_real_distribution<>(low, high)(random_); }
  const Run& run() const { return record().run; }
  const Record& record() const { return *record_; }
  uint8_t flags() const;

  void fit(const Arcs& rim, uint8_t marks);

  std::unique_ptr<Supervisor> board;
  Settings settings = {};
  Shaft motor, far;
  double rpm, spin_up_s = 0.5, coast_s = 2;
  // How the motor's torque and the drag change from rest to full speed: 0 is not at all.
  double torque_gain = 0, drag_gain = 0;
  double far_tau_s = 0;  // Once set, the specimen is broken.
  bool mains = true, by_hand = false, switch_closed = true, guard_closed = true;
  double now_s = 0;

 private:
  void step();
  void move();
  void sense(Shaft& shaft, double from_turns);
  void plan_edge(Shaft& shaft, double turns);
  void boot(bool outage);
  uint32_t us(double time_s) const;

  std::unique_ptr<Record> record_{new Record()};
  std::mt19937 random_;
  bool mark_high_, halted_ = false;
  double boot_s_ = 0;
};
