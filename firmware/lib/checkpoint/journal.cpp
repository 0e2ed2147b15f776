#include "journal.h"

#include "crc.h"
#include "rom.h"

namespace {

constexpr uint16_t kLayout = 0xB303;  // Change it whenever Record changes.
// The entries of firmware 0.1.0 and 0.2.0. They too begin with the board's id, and end with the layout and the CRC.
constexpr uint16_t kFirstLayout = 0xB301, kSecondLayout = 0xB302;
constexpr uint8_t kFirstEntrySize = 72, kSecondEntrySize = 85;
constexpr uint16_t kMostTurnsBetweenSlots = 30000;  // 30 s at three times the highest speed.

ONE_COPY void read_bytes(uint16_t address, void* target, uint8_t size) {
  uint8_t* next = static_cast<uint8_t*>(target);
  while (size--) *next++ = eeprom::read(address++);
}

ONE_COPY uint16_t read_word(uint16_t address) { return eeprom::read(address) | eeprom::read(address + 1) << 8; }

// Whether these bytes end with their CRC.
ONE_COPY bool is_whole(uint16_t address, uint8_t size, uint16_t crc) {
  for (; size > sizeof crc; --size) crc = crc_add(crc, eeprom::read(address++));
  return crc == read_word(address);
}

ONE_COPY bool is_entry(uint16_t address, uint8_t size, uint16_t layout) {
  return read_word(address + size - 4) == layout && is_whole(address, size, kCrcStart);
}

uint32_t doubt(const Record& record) {
  return saturating_sum(record.run.missed, record.run.rpm ? most_turns_in(record, record.run.unseen_ms) : 0);
}

}  // namespace

bool Journal::open(Record& record) {
  bool found = false;
  clear(record);
  for (uint8_t place = 0; place < kEntries; ++place) {
    const uint16_t address = place * kEntrySize;
    const int16_t newer_by = read_word(address + sizeof record) - trailer_.generation;
    if (is_entry(address, kEntrySize, kLayout) && (!found || newer_by > 0)) {
      found = true;
      place_ = place;
      read_bytes(address, &record, sizeof record);
      read_bytes(address + sizeof record, &trailer_, sizeof trailer_);
    }
    // A board keeps its id when it is updated, so that its campaigns still know it.
    if (record.board || found) continue;
    if (is_entry(place * kFirstEntrySize, kFirstEntrySize, kFirstLayout))
      read_bytes(place * kFirstEntrySize, &record.board, sizeof record.board);
    if (is_entry(place * kSecondEntrySize, kSecondEntrySize, kSecondLayout))
      read_bytes(place * kSecondEntrySize, &record.board, sizeof record.board);
  }
  if (found) add_progress(record.run);
  record_due_ = true;
  return found;
}

// The newest slot is the one furthest on. A torn slot that passes its CRC by chance must also be near the
// entry or the slot before it.
ONE_COPY void Journal::add_progress(Run& run) {
  uint32_t before = run.total;
  uint8_t doubt_bits = 0;
  uint8_t slot = next_slot_ = trailer_.next_slot;
  for (uint8_t step = 0; step <= kSlots; ++step) {
    const uint16_t address = kSlotsStart + slot * kSlotSize;
    if (++slot == kSlots) slot = 0;
    if (!is_whole(address, kSlotSize, trailer_.generation)) continue;
    read_bytes(address, &progress_, sizeof progress_);
    const bool near = progress_.total - before <= kMostTurnsBetweenSlots;
    before = progress_.total;
    if (!near || progress_.total < run.total || progress_.doubt_bits > 32) continue;
    run.total = progress_.total;
    if (progress_.doubt_bits > doubt_bits) doubt_bits = progress_.doubt_bits;
    next_slot_ = slot;
  }
  if (doubt_bits) run.missed = saturating_sum(run.missed, 0xFFFFFFFFUL >> (32 - doubt_bits));
}

// An entry that is under way would mix two states, so it is begun again.
void Journal::save_soon() {
  record_due_ = true;
  if (writing_entry_) left_ = 0;
}

void Journal::poll(const Record& record, uint16_t now_ms) {
  if (!left_) {
    if (record_due_) {
      begin_entry(record);
    } else if (record.run.rpm && static_cast<uint16_t>(now_ms - saved_ms_) >= kIntervalMs) {
      begin_progress(record);
    } else {
      return;
    }
    saved_ms_ = now_ms;
  }
  // A cell that already holds its value is left alone, which saves both wear and time.
  while (left_ && eeprom::ready()) {
    const uint8_t byte = next_byte(record);
    if (eeprom::read(address_) != byte) eeprom::write(address_, byte);
    ++address_;
    if (!--left_) writing_entry_ = false;
  }
}

ONE_COPY void Journal::begin_entry(const Record& record) {
  if (!writing_entry_ && ++place_ == kEntries) place_ = 0;
  record_due_ = false;
  writing_entry_ = true;
  ++trailer_.generation;
  trailer_.next_slot = next_slot_;
  trailer_.layout = kLayout;
  entry_missed_ = record.run.missed;
  address_ = place_ * kEntrySize;
  left_ = kEntrySize;
  crc_ = kCrcStart;
}

void Journal::begin_progress(const Record& record) {
  progress_.total = record.run.total;
  progress_.doubt_bits = 0;
  for (uint32_t growth = difference(doubt(record), entry_missed_); growth; growth >>= 1) ++progress_.doubt_bits;
  address_ = kSlotsStart + next_slot_ * kSlotSize;
  left_ = kSlotSize;
  crc_ = trailer_.generation;
  if (++next_slot_ == kSlots) next_slot_ = 0;
}

uint8_t Journal::next_byte(const Record& record) {
  if (left_ <= kCrcSize) return left_ == kCrcSize ? crc_ : crc_ >> 8;
  const uint8_t done = kEntrySize - left_;
  const uint8_t* source = bytes_ + done % 4;
  if (!writing_entry_) source = bytes_ + kSlotSize - left_;
  else if (done >= sizeof record) source = reinterpret_cast<const uint8_t*>(&trailer_) + done - sizeof record;
  else if (done % 4 == 0) memcpy(bytes_, reinterpret_cast<const uint8_t*>(&record) + done, 4);
  crc_ = crc_add(crc_, *source);
  return *source;
}
