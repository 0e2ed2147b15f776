#include <algorithm>
#include <cstring>
#include <random>

#include "check.h"
#include "crc.h"
#include "journal.h"
#include "retained.h"

namespace {

std::mt19937 chance(1);
uint8_t cells[eeprom::kSize];
long writes[eeprom::kSize];
long writes_to_tear = -1;  // The write that brings this to zero leaves its cell random.
int busy_polls;

void erase() {
  std::memset(cells, 0xFF, sizeof cells);
  std::memset(writes, 0, sizeof writes);
}

// False if the power went first.
bool flush(Journal& journal, const Record& record, uint32_t now_ms) {
  do {
    journal.poll(record, now_ms);
    if (busy_polls) --busy_polls;
  } while (!journal.idle() && writes_to_tear != 0);
  busy_polls = 0;
  return writes_to_tear != 0;
}

bool load(Record& record) {
  Journal journal;
  return journal.open(record);
}

Record running() {
  Record record = {};
  record.board = 0x7C01A3F2;
  record.settings.rpm = record.run.rpm = 3450;
  record.run.state = State::kRunning;
  return record;
}

}  // namespace

bool eeprom::ready() { return !busy_polls; }

uint8_t eeprom::read(uint16_t address) {
  CHECK(ready());
  return cells[address];
}

void eeprom::write(uint16_t address, uint8_t byte) {
  CHECK(ready());
  cells[address] = --writes_to_tear == 0 ? static_cast<uint8_t>(chance()) : byte;
  ++writes[address];
  busy_polls = 2;
}

TEST(blank_or_foreign_eeprom_holds_no_record) {
  Record record = {};
  erase();
  CHECK(!load(record));
  for (int trial = 0; trial < 200; ++trial) {
    for (uint8_t& cell : cells) cell = trial ? static_cast<uint8_t>(chance()) : 0;
    CHECK(!load(record));
  }
}

TEST(a_board_keeps_the_id_that_a_released_firmware_stored) {
  const struct {
    uint16_t layout;
    uint8_t size;
  } releases[] = {{0xB301, 72}, {0xB302, 85}};
  for (const auto& release : releases) {
    erase();
    uint8_t* const entry = cells + release.size;  // The second of three.
    const uint32_t board = 0x7C01A3F2;
    std::memcpy(entry, &board, 4);
    std::memcpy(entry + release.size - 4, &release.layout, 2);
    const uint16_t crc = crc_of(entry, release.size - 2, kCrcStart);
    std::memcpy(entry + release.size - 2, &crc, 2);
    Record record;
    CHECK(!load(record));
    CHECK(record.board == board && record.run.token == 0);
  }
}

TEST(a_torn_write_loses_only_the_checkpoint_being_written) {
  erase();
  Record record = running();
  for (int outage = 0; outage < 1500; ++outage) {
    context = "outage " + std::to_string(outage);
    Journal journal;
    Record loaded;
    journal.open(loaded);
    journal.save_soon();
    writes_to_tear = -1;
    flush(journal, record, 0);
    writes_to_tear = 1 + chance() % (outage % 2 ? 40 : 2000);
    Record whole;
    uint32_t now_ms = 0;
    do {
      whole = record;
      record.run.total += 1700 + chance() % 50;
      if (chance() % 50 == 0) record.run.missed += chance() % 9;
      if (chance() % (outage % 2 ? 3 : 300) == 0) ++record.run.starts, journal.save_soon();
    } while (flush(journal, record, now_ms += Journal::kIntervalMs));

    CHECK(load(loaded));
    const Run& wanted = loaded.run.total == record.run.total ? record.run : whole.run;
    CHECK_EQUAL(loaded.run.total, wanted.total);
    CHECK_EQUAL(loaded.run.starts, wanted.starts);
    CHECK_WITHIN(loaded.run.missed, wanted.missed, 2 * wanted.missed);
    CHECK_EQUAL(loaded.board, record.board);
    record = loaded;
    if (chance() % 5 == 0) record = running();  // A new run, whose totals are below the old slots'.
  }
  writes_to_tear = -1;
}

TEST(a_record_that_changes_while_it_is_written_is_of_one_state_and_has_whole_numbers) {
  for (int polls_before_break = 1; polls_before_break < 300; ++polls_before_break) {
    context = std::to_string(polls_before_break) + " polls";
    erase();
    Journal journal;
    Record record;
    journal.open(record);
    record = running();
    record.run.total = 0xFFFF - 100;
    for (int poll = 1; poll <= polls_before_break || !journal.idle(); ++poll) {
      record.run.whole = ++record.run.total;
      if (poll == polls_before_break) {
        record.run.cause = Cause::kBreakSwitch;
        record.run.at = record.run.total;
        journal.save_soon();
      }
      journal.poll(record, 0);
      const int still_busy = std::max(busy_polls - 1, 0);
      busy_polls = 0;
      Record loaded;
      if (load(loaded)) {  // As after an outage at this moment.
        CHECK_EQUAL(loaded.run.at, loaded.run.final() ? record.run.at : 0);
        CHECK_WITHIN(loaded.run.total, 0xFFFF - 100, record.run.total);
        CHECK_WITHIN(loaded.run.whole, 0xFFFF - 100, record.run.total);
      }
      if (journal.idle() && poll >= polls_before_break) CHECK(loaded.run.final());
      busy_polls = still_busy;
    }
    busy_polls = 0;
  }
}

TEST(a_month_of_testing_wears_no_cell_by_more_than_its_share_of_ten_years) {
  erase();
  Journal journal;
  Record record;
  journal.open(record);
  record = running();
  for (uint32_t slot = 0; slot < 30 * 2880; ++slot) {
    record.run.total += 1725;
    if (slot % 96 == 0) journal.save_soon();  // Thirty changes of state a day.
    flush(journal, record, slot * Journal::kIntervalMs);
  }
  CHECK_WITHIN(*std::max_element(writes, writes + eeprom::kSize), 1, 100000 * 30 / 3653);
}

TEST(random_ram_holds_no_record) {
  Retained retained;
  for (int trial = 0; trial < 5000; ++trial) {
    std::generate_n(reinterpret_cast<uint8_t*>(&retained), sizeof retained,
                    [&] { return trial < 256 ? trial : chance(); });
    CHECK(!retained.load());
  }
}

TEST(a_reset_at_any_byte_of_a_save_leaves_the_old_record_or_the_new) {
  Record old = running(), fresh = running();
  old.run.total = 0x00FFFFFF;
  fresh.run.total = fresh.run.at = 0x01000000;
  Retained before, after;
  before.record() = old;
  before.save();
  after.record() = fresh;
  after.save();
  for (size_t written = 0; written <= sizeof before; ++written) {
    Retained torn = before;
    std::memcpy(reinterpret_cast<uint8_t*>(&torn), &after, written);
    CHECK(torn.load());
    CHECK(!std::memcmp(&torn.record(), &old, sizeof old) || !std::memcmp(&torn.record(), &fresh, sizeof old));
  }
}
