#include "search.h"

#include "fold.h"
#include "start.h"
#include "tracker.h"

namespace {

constexpr Travel kMostGuessed = turns(4.5F);  // Between the two pulses of a guess at a level speed.
// The edges wait meanwhile, and are lost after some tens of milliseconds. A pulse that is walked takes 0.3 to 0.6 ms.
constexpr uint8_t kMostWork = 30;
constexpr uint8_t kFoldWork = 3;

// Two speeds differ by at most one part in so many, if they are:
constexpr uint8_t kExpectedParts = 13;  // a motor's and its plate's, which is all of its slip;
constexpr uint8_t kSteadyParts = 40;    // one speed, as well as a few marks can tell;
constexpr uint8_t kUngainedParts = 12;  // one speed, with the flywheel's worst error.

constexpr int8_t kHopelessBits = -4;      // A wrong guess must not take the time that the right one needs.
// A motor on the mains reaches its speed within this. There the flywheel is too rough to coast over a lost mark.
constexpr Travel kStartTravel = turns(64);
constexpr Travel kLampStart = turns(2);  // From rest. A lamp's first pulse may be long, but not so.

// In bits. Under a quarter of the pulses of noise are as wide as a given one, to 3/8 and a tick at each end. Half
// are, if many marks leave little choice.
uint8_t evidence_of_width(Travel width, const Rim& rim) {
  if (size_of(width - rim.width) > rim.width / 8 * 3 + 4U) return 0;
  return rim.count > 4 ? 1 : 2;
}

}  // namespace

bool Search::find(const Pulses& newest) {
  // A repeat shows a wrong number of marks, so it comes first, until it has had its time.
  bool by_speed = !expected.may_wait;
  while (!try_guesses(newest, by_speed)) {
    by_speed = !by_speed;
    if (by_speed != expected.may_wait) return false;
  }
  step_before = rim.step(chain.oldest_mark);
  motion.reverse();
  // The first mark stays first, and the others change places.
  for (Travel *one = rim.starts + 1, *other = rim.starts + rim.count - 1; one < other; ++one, --other) {
    const Travel kept = *one;
    *one = *other;
    *other = kept;
  }
  for (Travel& start : rim.starts) start = -start;
  return true;
}

// Each guess pairs the newest pulse with an older one, from the nearest back.
ONE_COPY bool Search::try_guesses(const Pulses& newest, bool by_speed) {
  const uint8_t most_work = work + kMostWork;
  Pulses older = newest;
  Pulses twice_as_old = newest;
  for (uint8_t pulses = 1; older.step_back() && work <= most_work; ++pulses) {
    const uint8_t turn_count = by_speed ? guess_by_speed(older.age()) : guess_by_repeat(pulses, older.age(), twice_as_old);
    if (turn_count == kNoMoreGuesses) return false;
    const Speed speed = motion.speed_after(0);
    if (turn_count == kNoGuess || speed < expected.slowest || speed > expected.fastest) continue;
    work += kFoldWork;
    clear(chain);
    if (!find_marks(newest, turn_count, by_speed) || !track_back(by_speed)) continue;
    if (expected.from_rest) follow_start(chain, rim, speed);
    if (chain.oldest_speed > speed - speed / kUngainedParts) chain.from_rest = kEndless;
    if (plausible(speed)) return true;
  }
  return false;
}

// The last two turns had the same pulses.
ONE_COPY uint8_t Search::guess_by_repeat(uint8_t pulses, Ticks second, Pulses& twice_as_old) {
  if (pulses > 2 * (expected.marks ? expected.marks : kMostMarks) + kMostGlints) return kNoMoreGuesses;
  if (!twice_as_old.step_back() || !twice_as_old.step_back()) return kNoMoreGuesses;
  const Ticks first = twice_as_old.age() - second;
  if ((first | second) > kLongest) return kNoMoreGuesses;
  // Two turns differ by more than a third only within two turns of rest.
  if (pulses < expected.marks || !near(first, second, 3)) return kNoGuess;
  // Weak marks may be seen on every second or third turn only. The others may yet show.
  const bool may_skip = expected.marks == 1 || (expected.marks && near(first, second, kSteadyParts));
  if (may_skip && expected.may_wait && turns_at_speed(second) > 1) return kNoGuess;
  motion.set_from_turns(first, second);
  motion.reverse();
  return 2;
}

// Marks are lost, but two pulses lie a few whole turns apart at the expected speed.
uint8_t Search::guess_by_speed(Ticks age) {
  if (!expected.speed || expected.lamp || expected.hum || travel_at(expected.speed, age) > kMostGuessed) return kNoMoreGuesses;
  const uint8_t least_turns = expected.marks > 1 ? 3 : 1;  // So that each mark shows twice.
  const uint8_t turn_count = turns_at_speed(age);
  if (turn_count < least_turns) return kNoGuess;
  motion.set_level(turn_count * kTurn, age);
  return larger(turn_count, 2);
}

// 0 unless the expected speed makes a few whole turns in this time.
ONE_COPY uint8_t Search::turns_at_speed(Ticks time) const {
  const Travel span = travel_at(expected.speed, time);
  const uint8_t turn_count = (span + kTurn / 2) / kTurn;
  return span <= kMostGuessed && near(span, turn_count * kTurn, kExpectedParts) ? turn_count : 0;
}

// False if this cannot be one turn of a shaft with the expected marks.
ONE_COPY bool Search::find_marks(const Pulses& newest, uint8_t turn_count, bool guessed_speed) {
  const uint8_t marks = expected.marks;
  Fold fold;
  fold.fold(newest, motion, turn_count);
  if (!fold.stripes() || fold.mostly_bright()) return false;
  const uint8_t dark_middles = fold.dark_middles();
  const bool all_paired = 2 * dark_middles == fold.stripes();
  // The screws of a coupling are alike, so all have a dark middle or none has.
  if (marks ? dark_middles >= marks : all_paired) {
    fold.join_dark_middles();
    chain.dark_middles = marks % 2 == 0;
  } else if (all_paired) {
    // Only the speed tells two marks side by side from one with a dark middle. Until it does, count the fewer.
    const bool could_be_screws = marks % dark_middles == 0;
    if (fold.stripes() != marks || (could_be_screws && !expected.pairs && !guessed_speed)) return false;
    chain.close_pairs = true;
  }
  fold.keep_widest(marks ? marks : 1, marks ? marks : kMostMarks);
  // Unlike marks may be screws, of which some have shown no dark middle. Then only the speed can tell the turn.
  if (marks > 1 && !fold.alike() && (dark_middles || (!guessed_speed && expected.may_wait))) return false;
  // A mark whose width varies is weak, or is a mark and a keyway in turn. A better guess may yet fit.
  if (marks == 1 && !guessed_speed && (fold.has_rival() || (fold.widths_vary() && expected.may_wait))) return false;
  // Marks may be too weak to show, or so close that they merge. If they are uneven, the speed alone tells the turn.
  const bool as_named = marks <= 1 || (fold.stripes() == marks && !fold.left_a_mark_out());
  if (!as_named && (!guessed_speed || expected.may_wait || fold.even())) return false;
  chain.oldest = newest;
  for (uint8_t number = fold.reversed_rim(rim); number; --number) chain.oldest.step_back();
  chain.oldest_age = chain.newest_age = chain.oldest.age();
  motion.move_on(chain.newest_age, 0);
  return true;
}

// Runs the tracker over the pulses with their ages for their times, for as long as they fall near its grid.
// True if its hits are too many to be chance.
ONE_COPY bool Search::track_back(bool guessed_speed) {
  Tracker tracker;
  tracker.lock(rim, motion, chain.newest_age, expected.scale, expected.scale.second / kQuickestHalts);
  tracker.run_backward();
  const Speed newest_speed = tracker.speed();
  uint8_t fitted_hits = expected.marks ? 2 * rim.count : rim.count + 1;  // The guess and the fold were made to fit these.
  int8_t bits = 0;
  bool convinced = false;
  bool starting = false;
  Pulses pulses = chain.oldest;
  Pulses nearest = pulses;
  for (bool more = true; more && tracker.locked() && bits >= kHopelessBits;) {
    more = pulses.step_back();
    ++work;
    Hit hit;
    if (tracker.settle(more ? pulses.age() : nearest.age() + kLongest, hit)) {
      if ((convinced && hit.evidence <= 0) || (starting && hit.after_lost_mark)) break;
      // A flywheel that has come to rest finds any pulse on time. But a step from rest takes only twice as long.
      if (hit.proved && travel_at(chain.oldest_speed, hit.time - chain.oldest.age()) / 3 > hit.proved) break;
      starting = expected.speed && tracker.travel_to_rest() < kStartTravel;
      chain.single_steps += !hit.after_lost_mark;
      chain.marks_were_lost |= hit.after_lost_mark;
      if (hit.proved) {
        chain.reach(nearest, hit.mark, hit.proved);
        chain.oldest_speed = tracker.speed();
        chain.from_rest = tracker.travel_to_rest();
      }
      if (!convinced) {
        const Travel width = travel_at(tracker.speed(), nearest.width());
        chain.widest = larger(chain.widest, width);
        if (fitted_hits) --fitted_hits;
        else bits += hit.evidence + (hit.evidence >= 0 ? evidence_of_width(width, rim) : 0);
        convinced = hit.proved && bits >= expected.needed_bits;
        if (convinced && guessed_speed && !near(tracker.speed(), newest_speed, kSteadyParts)) return false;
      }
    }
    if (!more || travel_at(tracker.speed(), pulses.width()) < rim.width / 2) continue;
    const Tracker::Pulse pulse = tracker.take(pulses.age(), pulses.gap(), true);
    if (pulse == Tracker::Pulse::kNearest) nearest = pulses;
    if (!convinced) chain.extras += pulse == Tracker::Pulse::kExtra;
  }
  return convinced;
}

// `speed` is the shaft's at the newest mark.
bool Search::plausible(Speed speed) const {
  if (chain.single_steps < kEnoughSingleSteps && !expected.speed_is_sure) return false;
  // A lamp has rhythm too, but does not start from rest. No motor is a quarter over its plate.
  const bool too_fast = speed - speed / 5 > larger(expected.scale.rated_speed, expected.speed);
  const bool started = chain.oldest_speed < speed / 2 && chain.doubt < kTurn;
  if (expected.lamp) return started && chain.from_rest < kLampStart && !too_fast;
  return started || !too_fast;
}
