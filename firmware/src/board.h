// The Uno's pins, timers and serial port. board.cpp is the only file that touches them.
#pragma once

#include <stdint.h>

#include "record.h"
#include "supervisor.h"

namespace board {

void start_watchdog();
void begin();
uint32_t now_ms();

void scale_filters(uint16_t rated_rpm);
// Gives the supervisor the edges, switches and temperatures since the last call.
void sense(Supervisor& supervisor);
uint8_t level_flags();
void drive_relay(Relay relay, bool on);

bool receive(char& byte);
bool can_send();
void send(char byte);

// Feeds the watchdog, and sleeps until the next interrupt: about a millisecond at most.
void rest();

}  // namespace board
