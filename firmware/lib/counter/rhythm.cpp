#include "rhythm.h"

#include "spin_up.h"
#include "walk.h"

namespace {

constexpr uint8_t kLeastComparisons = 5;

uint8_t steps_in_chain(uint8_t marks) { return marks + (marks > kLeastComparisons ? marks : kLeastComparisons); }

// Each step and each mark is as it was a turn later, by one ratio for them all.
bool repeats(const Walk& walk, Ratio& ratio) {
  const uint8_t marks = walk.marks, compared = walk.steps() - marks;
  const Ticks turn = walk.length(0, marks), chatter = chatter_in(turn);
  ratio = ratio_of(walk.span(marks, compared), walk.span(0, compared));
  if (turn == kLongest || ratio > kSame * 3 / 2 || ratio < kSame * 3 / 4) return false;
  for (uint8_t number = 0; number < compared; ++number) {
    const Ticks length = scaled(walk.length(number), ratio), width = scaled(walk.width(number), ratio);
    if (!within(walk.length(number + marks), length, length / 16 + chatter)) return false;
    if (!within(walk.width(number + marks), width, width / 12 + chatter)) return false;
  }
  return true;
}

// The marks cover half of a turn at most, or they are the gaps. And no gap within a mark is like one between marks.
bool gaps_stand_out(const Walk& walk) {
  for (uint8_t first = 0; first + walk.marks <= walk.steps(); first += walk.marks) {
    Ticks widths = 0, gaps = 0, shortest = kLongest, longest_inner = 0;
    for (uint8_t number = first; number < first + walk.marks; ++number) {
      widths += walk.width(number);
      gaps += walk.gap(number);
      shortest = least(shortest, walk.gap(number));
      longest_inner = most(longest_inner, walk.longest_inner_gap(number));
    }
    if (widths > gaps + gaps / 4 || longest_inner >= shortest - shortest / 4) return false;
  }
  return true;
}

enum class Pairing : uint8_t { kNone, kMarks, kDarkMiddles };

// If every second gap is short, it may be the dark middle of a screw.
Pairing pairing_of(const Walk& walk) {
  if (walk.marks % 2) return Pairing::kNone;
  Ticks dark = 0, outer = 0, longest_dark = 0, shortest_outer = kLongest;
  for (uint8_t number = walk.gap(0) < walk.gap(1) ? 0 : 1; number < walk.marks; number += 2) {
    const Ticks one = walk.gap(number), other = walk.gap(number ^ 1);
    dark += one;
    outer += other;
    longest_dark = most(longest_dark, one);
    shortest_outer = least(shortest_outer, other);
  }
  if (longest_dark >= shortest_outer - shortest_outer / 4) return Pairing::kNone;
  const Ticks heads = walk.length(0, walk.marks) - outer;
  const bool like_screws = heads <= outer - outer / 4 && dark <= heads / 2 + heads / 8;
  return like_screws && longest_dark < shortest_outer - shortest_outer / 3 ? Pairing::kDarkMiddles : Pairing::kMarks;
}

bool find_steps(Walk& walk, uint8_t steps, Ratio& ratio) {
  walk.restart();
  const Ticks newest = walk.gap(0);
  for (Ticks least_gap = (walk.marks == 1 ? newest / 4 : newest / 32) + 1; least_gap <= newest;) {
    Ticks shortest = newest;
    for (walk.restart(); walk.steps() < steps;) {
      if (!walk.step_back(least_gap)) return false;
      shortest = least(shortest, walk.gap(walk.steps()));
    }
    if (repeats(walk, ratio) && gaps_stand_out(walk) && pairing_of(walk) != Pairing::kDarkMiddles) return true;
    least_gap = shortest + shortest / 4 + 1;
  }
  return false;
}

void describe_last_turns(const Walk& walk, Ratio backward, Chain& chain) {
  Pattern& pattern = chain.pattern;
  pattern.marks = walk.marks;
  pattern.next = 0;
  pattern.ratio = ratio_of(kSame, backward);
  for (uint8_t number = 0; number < walk.marks; ++number)
    pattern.steps[walk.marks - 1 - number] = {walk.length(number), walk.gap(number)};
  chain.split = splits_a_mark(walk.longest_inner_gap(0), pattern.turn());
  chain.in_pairs = !chain.split && pairing_of(walk) == Pairing::kMarks;
  const uint8_t steps = walk.steps() - 1;  // The oldest may run from a mark to a lamp's first pulse.
  chain.even_steps = steps;
  chain.even_span = walk.length(0, steps);
  const Ticks mean = chain.even_span / steps;
  for (uint8_t number = 0; number < steps; ++number)
    if (!within(walk.length(number), mean, mean / 16 + 1)) chain.even_steps = 0;
}

// How many more steps a chain needs before it cannot be chance.
uint8_t steps_in_doubt(const Walk& walk, const Levels& levels) {
  Ticks shortest = kLongest, longest = 0;
  for (uint8_t number = 0; number < walk.marks; ++number) {
    shortest = least(shortest, walk.gap(number));
    longest = most(longest, walk.gap(number));
  }
  // Dark middles that are seen only at times can repeat by chance, but not for three turns.
  if (walk.marks > 2 && shortest < longest / 3) return walk.marks;
  // Hours of noise make a short chain now and then, but never right after a quiet spell.
  if (levels[0] == kLongest) return 0;
  return walk.marks == 1 ? 1 : 3;
}

}  // namespace

bool worth_a_search(const Levels& levels, uint8_t marks_per_turn) {
  if (levels.size() <= 2 * steps_in_chain(marks_per_turn)) return false;
  const uint8_t newest = levels.size() - 1;
  for (uint8_t age = 1; age < 2 * marks_per_turn + 2; ++age)
    if (levels[newest - age] / 2 > levels[newest]) return false;
  return true;
}

bool find_chain(const Levels& levels, uint8_t marks_per_turn, bool wary, Chain& chain) {
  Walk walk(levels, marks_per_turn);
  Ratio ratio = 0;
  const uint8_t steps = steps_in_chain(marks_per_turn);
  if (!find_steps(walk, steps, ratio)) return false;
  const uint8_t more_steps = wary ? steps_in_doubt(walk, levels) : 0;
  if (more_steps && !find_steps(walk, steps + more_steps, ratio)) return false;
  describe_last_turns(walk, ratio, chain);
  walk_to_first_mark(walk, chain);
  return true;
}
