#include "spin_up.h"

namespace {

constexpr uint8_t kNearRestQuarters = 12;
constexpr Ratio kMostStretch = 10 * kSame;  // Of a mark that passes as the shaft starts.
constexpr Ratio kLostMark = kSame * 8 / 5;
constexpr Ratio kGaining = kSame + kSame / 25;

// The oldest end of the walk, and what may come before it.
struct End {
  Step later;  // The step before the oldest, as it was a turn later.
  Ticks later_lead_in;
  Ticks turn;
  Ratio ratio;            // Of the oldest turn to the next.
  uint8_t quarter_turns;  // From rest.
  Ticks longest_step;     // If the shaft starts from rest just before it.

  bool near_rest() const { return quarter_turns < kNearRestQuarters; }
};

void look_at_end(const Walk& walk, End& end) {
  const uint8_t later = walk.steps() - walk.marks;
  const Ticks second_turn = walk.turn_from_oldest(1);
  end.later = {walk.length(later), walk.gap(later)};
  end.later_lead_in = walk.gap(later + 1);
  end.turn = walk.turn_from_oldest(0);
  end.ratio = ratio_of(end.turn, second_turn);
  // One long step proves nothing, so the turn after the oldest must gain speed too.
  const bool gaining = walk.steps() < 3 * walk.marks || second_turn >= scaled(walk.turn_from_oldest(2), kGaining);
  end.quarter_turns = gaining ? quarter_turns_from_rest(end.ratio) : kFarFromRest;
  end.longest_step = least(scaled(end.later.length, 6 * kSame), end.later.length + scaled(end.turn, kSame * 3 / 2));
}

// A slow step begins with a slow mark. If it does not, it hides lost marks, or the shaft stood at the far edge of
// the mark and showed only a sliver of it.
bool too_narrow(const Walk& walk, uint8_t number, const End& end) {
  const Ticks later_width = end.later.width() - least(end.later.width(), chatter_in(end.turn));
  return walk.width(number) < scaled(later_width - later_width / 4, ratio_of(walk.length(number), end.later.length));
}

// Adds the mark before the oldest, if it is in rhythm. Toward rest, each step is longer than a turn later.
bool extend(Walk& walk, const End& end) {
  const uint8_t number = walk.steps();
  const Ticks chatter = chatter_in(end.turn);
  const Ticks least_gap = scaled(end.later_lead_in - end.later_lead_in / 4, least(end.ratio, kSame * 3 / 2));
  if (walk.gap(number) == kLongest) return false;
  if (!walk.step_back(least_gap - least(chatter, least_gap) / 2)) return false;
  const Ticks length = walk.length(number);
  const Ticks shortest = scaled(end.later.length - end.later.length / 8, least(end.ratio, kSame));
  const Ticks longest = end.near_rest() ? end.longest_step : scaled(end.later.length, kLostMark);
  const Ticks most_width = scaled(end.later.width() + chatter, end.near_rest() ? kMostStretch : 2 * kSame);
  const bool in_rhythm = length + chatter >= shortest && length <= longest + chatter;
  if (in_rhythm && walk.width(number) <= most_width && !too_narrow(walk, number, end)) return true;
  walk.take_back();
  return false;
}

// The first mark may follow noise or a lamp closely, or pass much more slowly than the second.
void add_first_mark(Walk& walk, const End& end) {
  const uint8_t number = walk.steps();
  const Ticks most_width = scaled(end.later.width() + chatter_in(end.turn), kMostStretch);
  if (walk.gap(number) == kLongest) return;
  if (!walk.step_back_within(most_width, end.near_rest() ? end.later_lead_in / 4 + 1 : end.later_lead_in)) return;
  const Ticks length = walk.length(number);
  if (length < end.later.length || length > end.longest_step || too_narrow(walk, number, end)) walk.take_back();
}

void judge_start(const Walk& walk, const End& end, Chain& chain) {
  const Ticks second_turn = walk.turn_from_oldest(1);
  // A shaft may stand anywhere in the step before its first mark.
  const Ratio share_before = ratio_of(walk.length(walk.steps() - 2 * walk.marks), second_turn);
  const uint8_t step_before = (share_before + kSame / 8) / (kSame / 4);
  chain.first_turn = end.turn;
  chain.start = Start::kAtSpeed;
  if (end.quarter_turns <= step_before + 4) chain.start = Start::kNearRest;
  if (end.quarter_turns <= step_before + 1) chain.start = Start::kFromRest;
  chain.stood_at_first_mark = end.near_rest() && end.ratio >= kSame * 9 / 5;
  const Ratio gain = ratio_of(second_turn, chain.pattern.turn());
  chain.quarter_turns_before = kFarFromRest;
  if (gain >= 2 * kGaining - kSame)
    chain.quarter_turns_before = quarter_turns_from_rest(gain, walk.steps() / walk.marks - 1);
}

}  // namespace

void walk_to_first_mark(Walk& walk, Chain& chain) {
  End end;
  do look_at_end(walk, end);
  while (extend(walk, end));
  add_first_mark(walk, end);
  // A long step far from rest may hide a lost mark, so it says nothing of how the shaft started.
  if (end.near_rest()) look_at_end(walk, end);
  judge_start(walk, end, chain);
  chain.marks = walk.steps() + 1;
  chain.span = walk.whole_span();
  chain.lead_in = walk.gap(walk.steps());
  // A slow mark before the chain is one that the shaft stood at, in its chatter.
  if (walk.marks > 1 || !walk.step_back(0)) return;
  const Ticks width = walk.width(chain.marks - 1);
  if (width > chain.lead_in && width / 4 < chain.lead_in) chain.stood_at_first_mark = true;
}
