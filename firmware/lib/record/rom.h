// Constants that stay in flash on the chip, where RAM is scarce, and functions that spare the flash.
#pragma once

#include <stdint.h>

#ifdef __AVR__
#include <avr/pgmspace.h>
#define IN_ROM PROGMEM
inline char rom_char(const char* text) { return static_cast<char>(pgm_read_byte(text)); }
inline uint16_t rom_word(const uint16_t* word) { return pgm_read_word(word); }
#else
#define IN_ROM
inline char rom_char(const char* text) { return *text; }
inline uint16_t rom_word(const uint16_t* word) { return *word; }
#endif

// The compiler would copy this function into its callers, or make a copy for one object. Either takes more flash.
#define ONE_COPY __attribute__((noinline, noclone))
