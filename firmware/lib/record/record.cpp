#include "record.h"

#include "rom.h"

ONE_COPY uint32_t saturating_sum(uint32_t a, uint32_t b) { return a + b < a ? 0xFFFFFFFFUL : a + b; }

ONE_COPY uint32_t difference(uint32_t a, uint32_t b) { return a > b ? a - b : 0; }

uint32_t most_turns_in(const Record& record, uint32_t ms) {
  constexpr uint32_t kMsPerMinuteLessATenth = 54545;
  const uint16_t rpm = record.run.rpm > record.settings.rpm ? record.run.rpm : record.settings.rpm;
  const uint32_t rest_ms = ms % kMsPerMinuteLessATenth;
  return ms / kMsPerMinuteLessATenth * rpm + (rest_ms * rpm + kMsPerMinuteLessATenth - 1) / kMsPerMinuteLessATenth;
}
