// The record in EEPROM, which outlives a loss of power.
//
// A small ring holds whole records, written when the run changes state. A large ring holds only the
// progress since the newest of them, which is what spreads the wear of a checkpoint every 30 s.
#pragma once

#include <stdint.h>

#include "record.h"

// The chip, or a test, provides these. A write takes 3.3 ms, and nothing else may be asked meanwhile.
namespace eeprom {
constexpr uint16_t kSize = 1024;
bool ready();
uint8_t read(uint16_t address);
void write(uint16_t address, uint8_t byte);
}  // namespace eeprom

class Journal {
 public:
  static constexpr uint32_t kIntervalMs = 30000;

  bool open();  // Call it first. False if it holds no record.
  const Record& stored() const { return entry_.record; }  // Until the first poll.
  void save_soon() { record_due_ = true; }
  void poll(const Record& record, uint32_t now_ms);  // Starts at most one byte's write, and never waits.
  bool idle() const { return !record_due_ && !left_; }

 private:
  struct Entry {
    Record record;
    uint16_t generation;
    uint16_t next_slot;
    uint16_t layout;
    uint16_t crc;
  };
  // Its CRC starts from the entry's generation, so progress made under another entry never passes.
  struct __attribute__((packed)) Progress {
    uint32_t total;
    uint8_t doubt_bits;  // The turns that may have been missed have grown by less than 2 to this power.
    uint16_t crc;
  };
  static constexpr uint8_t kEntries = 3;
  static constexpr uint16_t kSlotsStart = kEntries * sizeof(Entry);
  static constexpr uint16_t kSlots = (eeprom::kSize - kSlotsStart) / sizeof(Progress);
  static_assert(kSlots * 100000ULL * kIntervalMs > 3653ULL * 86400000, "ten years at 100,000 writes a cell");

  uint32_t older_board(uint16_t layout, uint8_t entry_size);
  bool read_entry(uint8_t place);
  void add_progress(Run& run);
  void begin_entry(const Record& record);
  void begin_progress(const Record& record);
  void write_a_byte();

  Entry entry_ = {};  // The newest.
  Progress progress_ = {};
  uint8_t place_ = 0;
  uint16_t next_slot_ = 0;
  uint32_t saved_ms_ = 0;
  bool record_due_ = false;
  const uint8_t* source_ = nullptr;
  uint16_t address_ = 0;
  uint8_t left_ = 0;
};
