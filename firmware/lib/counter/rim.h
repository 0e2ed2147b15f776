// Where the marks lie on the coupling.
#pragma once

#include <stdint.h>

#include "record.h"
#include "units.h"

struct Rim {
  uint8_t count;
  Travel width;      // Of the narrowest mark's first pulse.
  Travel extent;     // Of the widest mark, with its dark middle if it has one.
  Travel least_gap;  // The shortest dark stretch before any mark.
  Travel starts[kMostMarks];  // In the order in which the marks pass the sensor.

  ONE_COPY uint8_t after(uint8_t mark) const { return mark + 1 == count ? 0 : mark + 1; }
  // From this mark to the next. With one mark, that is a whole turn.
  ONE_COPY Travel step(uint8_t mark) const { return on_rim(starts[after(mark)] - starts[mark] - 1) + 1; }
};
