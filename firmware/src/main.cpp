// Counts a fatigue rig's cycles, stops its motor, and reports both. See docs/firmware.md.
#include <Arduino.h>

#include "board.h"
#include "command.h"
#include "journal.h"
#include "retained.h"
#include "supervisor.h"
#include "writer.h"

namespace {

constexpr uint8_t kStatusMs = 100;
constexpr uint8_t kBytesPerPass = 32;  // Each way. More would keep the edges waiting.
constexpr uint8_t kMostReplies = 2;  // Further commands wait in the receiver's buffer.

Retained retained __attribute__((section(".noinit")));
Supervisor supervisor;
Journal journal;
Parser parser;
Writer writer;
Reply replies[kMostReplies];
uint8_t replies_made, replies_sent;
uint16_t status_ms;

void listen() {
  char byte;
  for (uint8_t count = 0; count < kBytesPerPass; ++count) {
    if (static_cast<uint8_t>(replies_made - replies_sent) == kMostReplies || !board::receive(byte)) return;
    if (!parser.feed(byte)) continue;
    const Command& command = parser.command();
    replies[replies_made++ % kMostReplies] = {command.tag, supervisor.obey(command), command.verb == Verb::kInfo};
  }
}

// The record is safe from a reset before the relay moves, since its coil may cause one.
void keep() {
  const Supervisor::Change change = supervisor.take_change();
  if (change != Supervisor::Change::kNone) retained.save();
  if (change == Supervisor::Change::kState) journal.save_soon();
  board::drive_relay(retained.record().settings.relay, supervisor.motor_on());
  journal.poll(retained.record(), board::now_ms());
}

void speak() {
  if (writer.idle()) {
    if (static_cast<uint16_t>(board::now_ms() - status_ms) >= kStatusMs) {
      status_ms += kStatusMs;
      board::scale_filters(supervisor.filter_rpm());
      Status& status = writer.status();
      supervisor.describe(status);
      status.ms = board::now_ms();
      status.flags |= board::level_flags();
    } else if (replies_sent != replies_made) {
      writer.reply(replies[replies_sent++ % kMostReplies], retained.record().board);
    }
  }
  for (uint8_t count = 0; count < kBytesPerPass && !writer.idle() && board::can_send(); ++count)
    board::send(writer.next());
}

}  // namespace

void setup() {
  board::start_watchdog();
  const bool outage = !retained.load();
  journal.open(retained.record());
  if (!outage) retained.load();  // It is newer than the journal's.
  supervisor.wake(retained.record(), outage);
  retained.save();
  board::scale_filters(supervisor.filter_rpm());
  board::begin();
  writer.boot(retained.record().board);
}

void loop() {
  board::sense(supervisor);
  listen();
  keep();
  speak();
  board::rest();
}

#ifdef __AVR__
// Arduino's own would save 18 registers on the stack, for a return that never comes, and set up timers for nothing.
__attribute__((OS_main)) int main() {
  setup();
  for (;;) loop();
}
#endif
