#include "units.h"

// Inlined, it would become a product of 32 bits by 32.
ONE_COPY uint32_t product(uint16_t one, uint16_t other) { return static_cast<uint32_t>(one) * other; }

ONE_COPY uint16_t cut(uint32_t value) { return value >> 16 ? 0xFFFF : value; }

// Long division, for the 16 bits that the result has. The library's makes 32, and takes three times as long.
ONE_COPY uint16_t scaled(uint16_t value, uint16_t times, uint16_t over) {
  const uint32_t whole = static_cast<uint32_t>(value) * times + over / 2;
  uint16_t rest = whole >> 16;
  uint16_t result = whole;
  if (rest >= over) return 0xFFFF;
  for (uint8_t bit = 16; bit; --bit) {
    const bool carry = rest & 0x8000;
    rest <<= 1;
    if (result & 0x8000) rest |= 1;
    result <<= 1;
    if (!carry && rest < over) continue;
    rest -= over;
    result |= 1;
  }
  return result;
}

ONE_COPY uint16_t sum(uint16_t one, uint16_t other) { return one + smaller(other, ~one); }

// It is called for each pulse, so it shifts where `scaled` would divide.
ONE_COPY Travel travel_at(Speed speed, Ticks time) {
  const uint32_t whole = static_cast<uint32_t>(speed) * time + kSpeedTicks / 2;
  return whole >= kSpeedTicks * 0x10000UL ? kEndless : whole * (0x10000UL / kSpeedTicks) >> 16;
}

ONE_COPY Ticks time_for(Travel travel, Speed speed) { return scaled(travel, kSpeedTicks, speed); }

ONE_COPY bool near(uint16_t value, uint16_t target, uint8_t parts) {
  return larger(value, target) - smaller(value, target) <= target / parts;
}
