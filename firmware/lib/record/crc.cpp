#include "crc.h"

#include "rom.h"

#ifdef __AVR__
#include <util/crc16.h>

// The same in assembly, in half of the time. The record is sealed at every turn.
ONE_COPY uint16_t crc_add(uint16_t crc, uint8_t byte) { return _crc_xmodem_update(crc, byte); }
#else
// The polynomial 0x1021 is x^12 + x^5 + 1, which lets a whole byte go in at once.
uint16_t crc_add(uint16_t crc, uint8_t byte) {
  uint8_t top = static_cast<uint8_t>(crc >> 8) ^ byte;
  top ^= top >> 4;
  const uint16_t wide = top;
  return static_cast<uint16_t>((crc << 8) ^ (wide << 12) ^ (wide << 5) ^ wide);
}
#endif

uint16_t crc_of(const void* bytes, uint8_t size, uint16_t crc) {
  const uint8_t* next = static_cast<const uint8_t*>(bytes);
  while (size--) crc = crc_add(crc, *next++);
  return crc;
}
