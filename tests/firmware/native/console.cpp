// Answers the commands on standard input as the firmware does, for comparison with the stand-in board.
// With any argument it prints a status with the widest values instead.
#include <cstdio>
#include <cstring>

#include "command.h"
#include "supervisor.h"
#include "writer.h"

int main(int count, char**) {
  Supervisor board;
  Record record = {};
  Parser parser;
  Writer writer;
  if (count > 1) {
    Status& status = writer.status();
    std::memset(&status, 0xFF, sizeof status);
    status.run.state = State::kStarting;
    status.run.cause = Cause::kSwitchAtRest;
    status.run.pairs = status.restless = true;
    status.lost = Lost::kNear;
    status.motor = {Temperature::kValid, -5};
    status.room = {Temperature::kShort, 0};
    while (!writer.idle()) std::putchar(writer.next());
    return 0;
  }
  record.board = 0x51A1B0AD;
  board.wake(record, true);
  for (int byte; (byte = std::getchar()) != EOF;) {
    if (!parser.feed(static_cast<char>(byte))) continue;
    const Command& command = parser.command();
    writer.reply({command.tag, board.obey(command), command.verb == Verb::kInfo}, record.board);
    while (!writer.idle()) std::putchar(writer.next());
  }
}
