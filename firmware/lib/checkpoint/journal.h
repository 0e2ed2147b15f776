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

// There is no RAM for a copy of the record. So it is read four bytes at a time as it is written, which keeps each
// of its numbers whole. They may be up to 0.3 s apart in age, but never from two states of the run.
class Journal {
 public:
  static constexpr uint16_t kIntervalMs = 30000;

  // Call it first. If it holds no record, it gives an empty one and returns false.
  bool open(Record& record);
  void save_soon();  // Call it at each change of state, before the next poll.
  void poll(const Record& record, uint16_t now_ms);  // Starts at most one byte's write, and never waits.
  bool idle() const { return !record_due_ && !left_; }

 private:
  // An entry is a record, then this, then the CRC of both.
  struct Trailer {
    uint16_t generation;
    uint16_t next_slot;
    uint16_t layout;
  };
  // A slot is this, then its CRC. That starts from the entry's generation, so progress under another never passes.
  struct __attribute__((packed)) Progress {
    uint32_t total;
    uint8_t doubt_bits;  // The turns that may have been missed have grown by less than 2 to this power.
  };
  static constexpr uint8_t kCrcSize = 2;
  static constexpr uint8_t kEntries = 3;
  static constexpr uint8_t kEntrySize = sizeof(Record) + sizeof(Trailer) + kCrcSize;
  static constexpr uint8_t kSlotSize = sizeof(Progress) + kCrcSize;
  static constexpr uint16_t kSlotsStart = kEntries * kEntrySize;
  static constexpr uint8_t kSlots = (eeprom::kSize - kSlotsStart) / kSlotSize;
  static_assert(kSlots * 100000ULL * kIntervalMs > 3653ULL * 86400000, "ten years at 100,000 writes a cell");

  void add_progress(Run& run);
  void begin_entry(const Record& record);
  void begin_progress(const Record& record);
  uint8_t next_byte(const Record& record);

  Trailer trailer_ = {};  // Of the newest entry.
  uint32_t entry_missed_ = 0;
  uint8_t place_ = 0;
  uint8_t next_slot_ = 0;
  uint16_t saved_ms_ = 0;
  bool record_due_ = false;

  // What is being written.
  bool writing_entry_ = false;
  uint16_t address_ = 0;
  uint16_t crc_ = 0;
  uint8_t left_ = 0;
  union {
    Progress progress_ = {};
    uint8_t bytes_[sizeof(Progress)];
  };
};
