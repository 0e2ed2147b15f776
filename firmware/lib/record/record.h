// What the board knows of the rig and the run. docs/protocol.md gives each field's meaning.
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

// The protocol's names for these stand in the same order, in command.cpp and writer.cpp.
enum class Relay : uint8_t { kNone, kHigh, kLow };
enum class Sensor : uint8_t { kNone, kNtc, kLm35 };
enum class State : uint8_t { kIdle, kStarting, kRunning, kStopped };
enum class Cause : uint8_t {
  kNone, kBreakSwitch, kBreakFar, kRunout, kCommand, kStall, kSignal, kFarSignal,
  kSwitchAtRest, kGuard, kHot, kThermometer, kReset, kOutage, kSpeed
};
enum class Lost : uint8_t { kNone, kNear, kFar };
enum class Why : uint8_t {
  kOk, kCrc, kLong, kCommand, kArgument, kNamed, kBusy, kRun, kDone, kSwitch, kGuard, kHot, kThermometer
};

constexpr uint8_t kMostMarks = 8;
constexpr uint8_t kUsualStartS = 5;

// These structs are stored byte for byte. None has a constructor, and all zeros is valid.
// The chip reaches the first 64 bytes of a record with the least code, so the fields that it seldom uses come last.
struct Settings {
  uint16_t rpm;
  Relay relay;
  uint8_t marks;
  bool has_switch, has_far, has_guard;
  bool checks_speed;
  bool variable_speed;
  Sensor motor, room;
  uint8_t unused;  // No number may lie across a multiple of four bytes: see journal.h.
  uint16_t max_c;
  uint16_t start_within_s;
  uint32_t limit;
};

struct Run {
  State state;
  Cause cause;
  uint16_t rpm;  // As last measured, and 0 once the shaft is known to be at rest.
  uint16_t peak_rpm, odd_rpm;
  uint32_t total, at, missed, whole;
  uint32_t unseen_ms;  // For which the shaft may have turned since the last mark.
  uint32_t far, token, starts, extra, raw, awake_ms;
  uint16_t resets, outages;
  bool pairs;  // A pulse on D5 that has a gap in it is two marks.

  bool started() const { return state == State::kStarting || state == State::kRunning; }
  bool final() const { return cause >= Cause::kBreakSwitch && cause <= Cause::kRunout; }
};

struct Record {
  uint32_t board;
  Settings settings;
  Run run;
};

static_assert(offsetof(Settings, limit) % 4 == 0 && offsetof(Record, run) % 4 == 0 && offsetof(Run, total) % 4 == 0,
              "The journal copies four bytes at a time, which must keep each number whole.");

// For a type that starts as all zeros. Assigning a fresh one would first build it on the stack.
template <typename T>
void clear(T& object) {
  memset(static_cast<void*>(&object), 0, sizeof object);
}

uint32_t saturating_sum(uint32_t a, uint32_t b);
uint32_t difference(uint32_t a, uint32_t b);  // Or 0, if b is the greater.

// At the rated or the measured speed, whichever is higher, and a tenth more.
uint32_t most_turns_in(const Record& record, uint32_t ms);
