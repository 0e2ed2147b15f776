#include "ticks.h"

ONE_COPY Ticks cut(uint32_t length) { return length < kLongest ? length : kLongest; }

Ratio ratio_of(uint32_t length, uint32_t other) {
  if (length / 4 >= other) return 4 * kSame;
  return most((length * kSame + other / 2) / other, kSame / 4);
}

Ticks scaled(Ticks length, Ratio ratio) { return cut((static_cast<uint32_t>(length) * ratio + kSame / 2) / kSame); }

ONE_COPY bool within(uint16_t value, uint16_t target, uint16_t margin) {
  return (value > target ? value - target : target - value) <= margin;
}

uint8_t quarter_turns_from_rest(Ratio ratio, uint8_t apart) {
  if (ratio <= kSame) return kFarFromRest;
  const uint32_t to_its_middle = 4UL * kSame * apart / (scaled(ratio, ratio) - kSame);
  if (to_its_middle >= kFarFromRest) return kFarFromRest;
  return to_its_middle > 2 ? to_its_middle - 2 : 0;
}
