// Where the marks lie on the coupling.
#pragma once

#include <stdint.h>

#include "record.h"
#include "units.h"

struct Mark {
  Travel start;
  uint8_t half_width;   // Of its first pulse. Halves fit in a byte.
  uint8_t half_extent;  // The same, unless it has a dark middle.
};

// The marks are in the order in which they pass the sensor.
struct Rim {
  uint8_t count;
  Travel least_gap;  // The shortest dark stretch before any of them.
  Mark marks[kMostMarks];

  uint8_t after(uint8_t mark) const { return mark + 1 == count ? 0 : mark + 1; }
  // From this mark to the next. With one mark, that is a whole turn.
  ONE_COPY Travel step(uint8_t mark) const { return on_rim(marks[after(mark)].start - marks[mark].start - 1) + 1; }
};
