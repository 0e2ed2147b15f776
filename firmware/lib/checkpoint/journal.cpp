#include "journal.h"

#include "crc.h"

namespace {

constexpr uint16_t kLayout = 0xB303;  // Change it whenever Record changes.
// The entries of firmware 0.1.0 and 0.2.0. They too begin with the board's id, and end with the layout and the CRC.
constexpr uint16_t kFirstLayout = 0xB301, kSecondLayout = 0xB302;
constexpr uint8_t kFirstEntrySize = 72, kSecondEntrySize = 85;
constexpr uint16_t kMostTurnsBetweenSlots = 30000;  // 30 s at three times the highest speed.

void read_bytes(uint16_t address, void* target, uint8_t size) {
  uint8_t* next = static_cast<uint8_t*>(target);
  while (size--) *next++ = eeprom::read(address++);
}

uint32_t doubt(const Record& record) {
  return saturating_sum(record.run.missed, record.run.rpm ? most_turns_in(record, record.run.unseen_ms) : 0);
}

}  // namespace

bool Journal::read_entry(uint8_t place) {
  read_bytes(place * sizeof entry_, &entry_, sizeof entry_);
  return entry_.layout == kLayout && entry_.crc == crc_of(&entry_, sizeof entry_ - 2, kCrcStart);
}

// A board keeps its id when it is updated, so that its campaigns still know it.
uint32_t Journal::older_board(uint16_t layout, uint8_t entry_size) {
  static_assert(sizeof entry_ >= kSecondEntrySize, "entry_ serves as the buffer");
  uint32_t board = 0;
  for (uint8_t place = 0; place < kEntries && !board; ++place) {
    uint16_t layout_and_crc[2];
    read_bytes(place * entry_size, &entry_, entry_size);
    read_bytes((place + 1) * entry_size - sizeof layout_and_crc, layout_and_crc, sizeof layout_and_crc);
    if (layout_and_crc[0] == layout && layout_and_crc[1] == crc_of(&entry_, entry_size - 2, kCrcStart))
      board = entry_.record.board;
  }
  return board;
}

bool Journal::open() {
  bool found = false;
  uint16_t newest = 0;
  for (uint8_t place = 0; place < kEntries; ++place) {
    if (!read_entry(place) || (found && static_cast<int16_t>(entry_.generation - newest) < 0)) continue;
    found = true;
    newest = entry_.generation;
    place_ = place;
  }
  if (found) {
    read_entry(place_);
    next_slot_ = entry_.next_slot;
    add_progress(entry_.record.run);
  } else {
    uint32_t board = older_board(kSecondLayout, kSecondEntrySize);
    if (!board) board = older_board(kFirstLayout, kFirstEntrySize);
    clear(entry_);
    entry_.record.board = board;
  }
  record_due_ = true;
  return found;
}

// The newest slot is the one furthest on. A torn slot that passes its CRC by chance must also be near the
// entry or the slot before it.
void Journal::add_progress(Run& run) {
  const uint32_t start = run.total;
  uint32_t before = start;
  uint8_t doubt_bits = 0;
  for (uint16_t step = 0; step <= kSlots; ++step) {
    const uint16_t slot = (entry_.next_slot + step) % kSlots;
    read_bytes(kSlotsStart + slot * sizeof progress_, &progress_, sizeof progress_);
    if (progress_.crc != crc_of(&progress_, sizeof progress_ - 2, entry_.generation)) continue;
    const bool near = progress_.total - before <= kMostTurnsBetweenSlots;
    before = progress_.total;
    if (!near || progress_.total - start < run.total - start || progress_.doubt_bits > 32) continue;
    run.total = progress_.total;
    if (progress_.doubt_bits > doubt_bits) doubt_bits = progress_.doubt_bits;
    next_slot_ = (slot + 1) % kSlots;
  }
  if (doubt_bits) run.missed = saturating_sum(run.missed, 0xFFFFFFFFUL >> (32 - doubt_bits));
}

void Journal::poll(const Record& record, uint32_t now_ms) {
  if (!left_) {
    if (record_due_) {
      begin_entry(record);
    } else if (record.run.rpm && now_ms - saved_ms_ >= kIntervalMs) {
      begin_progress(record);
    } else {
      return;
    }
    saved_ms_ = now_ms;
  }
  if (eeprom::ready()) write_a_byte();
}

void Journal::begin_entry(const Record& record) {
  record_due_ = false;
  entry_.record = record;
  ++entry_.generation;
  entry_.next_slot = next_slot_;
  entry_.layout = kLayout;
  entry_.crc = crc_of(&entry_, sizeof entry_ - 2, kCrcStart);
  place_ = (place_ + 1) % kEntries;
  source_ = reinterpret_cast<const uint8_t*>(&entry_);
  address_ = place_ * sizeof entry_;
  left_ = sizeof entry_;
}

void Journal::begin_progress(const Record& record) {
  progress_.total = record.run.total;
  progress_.doubt_bits = 0;
  for (uint32_t growth = difference(doubt(record), entry_.record.run.missed); growth; growth >>= 1)
    ++progress_.doubt_bits;
  progress_.crc = crc_of(&progress_, sizeof progress_ - 2, entry_.generation);
  source_ = reinterpret_cast<const uint8_t*>(&progress_);
  address_ = kSlotsStart + next_slot_ * sizeof progress_;
  left_ = sizeof progress_;
  next_slot_ = (next_slot_ + 1) % kSlots;
}

// A cell that already holds its value is left alone, which saves both wear and time.
void Journal::write_a_byte() {
  while (left_) {
    --left_;
    const uint8_t byte = *source_++;
    const uint16_t address = address_++;
    if (eeprom::read(address) != byte) return eeprom::write(address, byte);
  }
}
