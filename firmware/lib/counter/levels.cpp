#include "levels.h"

#include <string.h>

namespace {

constexpr uint8_t kMostChatterLevels = 16;  // Eight bounces on one edge.
constexpr uint8_t kForgottenAtOnce = 4;     // So that the rest need not be moved at every edge.

ONE_COPY Ticks longer(Ticks length, Ticks more) { return smaller(length + more, kLongest); }

}  // namespace

// The interrupt's filter takes chatter out only near the rated speed. These rules hold at any speed.
void Levels::add(Ticks length) {
  length = sharpen_edge(length);
  if (size_ == room_) {
    remove(0, kForgottenAtOnce);
    dropped_ = true;
  }
  lengths_[size_++] = length;
  fill_cracks(length);
}

// Chatter is a run of levels between a high one and a low one, each of which is twice as long as the whole run.
Ticks Levels::sharpen_edge(Ticks length) {
  Ticks run = 0, chatter = 0;
  uint8_t kept = size_;
  for (uint8_t place = size_; place >= 3 && size_ - place < kMostChatterLevels;) {
    place -= 2;
    run = longer(run, longer(lengths_[place], lengths_[place + 1]));
    if (run > length / 2) break;
    if (run <= lengths_[place - 1] / 2) kept = place, chatter = run;
  }
  if (kept == size_) return length;
  size_ = kept;
  lengths_[kept - 1] = longer(lengths_[kept - 1], chatter / 2);
  return longer(length, chatter - chatter / 2);
}

// Among the short levels before a long one, some are far too short to be a gap. One such crack lies inside a mark.
// Several in a row are a burst of interference, whose narrower pieces are dropped.
void Levels::fill_cracks(Ticks length) {
  const Ticks crack = length / 50;  // The narrowest gap between two marks is 3% of a turn.
  Ticks widest = 0;  // Of the pieces that have been joined.
  for (uint8_t place = size_ - 1; place > 3 && size_ - place < 2 * kMostChatterLevels; place -= 2) {
    Ticks* const three = lengths_ + place - 3;
    if (three[0] > length / 4 || three[1] > length / 4 || three[2] > length / 4) return;
    const Ticks whole = three[0] + three[1] + three[2];
    if (three[1] >= crack || whole >= length / 4 - length / 16) {
      widest = 0;
      continue;
    }
    if (!widest || three[1] < smaller(three[0], three[2]) / 4) {
      widest = larger(three[0], three[2]);
      three[0] = whole;
    } else {
      Ticks& gap = three[0] < widest ? three[-1] : three[3];
      three[0] = widest = larger(three[0], widest);
      gap = longer(gap, whole - widest);
    }
    remove(place - 2, 2);
  }
}

void Levels::remove(uint8_t place, uint8_t count) {
  size_ -= count;
  memmove(lengths_ + place, lengths_ + place + count, (size_ - place) * sizeof *lengths_);
}
