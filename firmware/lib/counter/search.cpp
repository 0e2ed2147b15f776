#include "search.h"

#include "fold.h"
#include "tracker.h"

namespace {

constexpr uint8_t kMostGlints = 3;        // In a turn.
constexpr uint8_t kMostGuessedTurns = 4;  // Between the two pulses of a guess at a level speed.
// The edges wait meanwhile, and are lost after some tens of milliseconds. A pulse that is walked takes 0.3 to 0.6 ms.
constexpr uint8_t kMostWork = 30;
constexpr uint8_t kFoldWork = 3;
constexpr uint8_t kQuickestStarts = 50;   // In a second. A small motor takes 0.1 s, and the flywheel lags far behind it.

// Two speeds differ by at most one part in so many, if they are:
constexpr uint8_t kExpectedParts = 13;  // a motor's and its plate's, which is all of its slip;
constexpr uint8_t kLevelParts = 40;     // one speed, as well as a few marks can tell;
constexpr uint8_t kUngainedParts = 12;  // one speed, with the flywheel's worst error.

// Marks whose widths vary are weak, or are a mark and a keyway in turn. Where any speed is possible, this many
// more bits let the guess of one mark with a keyway come first.
constexpr uint8_t kMoreBitsIfUnlike = 36;
constexpr int8_t kHopelessBits = -4;      // A wrong guess must not take the time that the right one needs.
constexpr uint8_t kMostBurstPulses = 6;   // Of a contactor's, that are as wide as half a mark.
constexpr uint8_t kStartBits = 6;        // One slow mark on time and of the right width, or three of that width.
constexpr Travel kLampStart = turns(2);  // From rest. A lamp's first pulse may be long, but not so.

// Within 3/8, and a tick at each end.
bool like_width(Travel width, uint8_t half_width) {
  return size_of(width - 2 * half_width) <= half_width - half_width / 4 + 2U;
}

// A slow step has a slow mark. A narrower pulse there is a glint or interference, or follows a lost mark.
bool wide_enough(const Tracker& tracker, const Pulses& pulse) {
  const uint8_t half_width = tracker.next_mark().half_width;
  // At speed, the sensor's slow edges may have made up to 3/8 of the mark's width.
  Travel least = half_width + half_width / 4;
  if (tracker.in_last_step()) {
    // The input wavered before the start, if another pulse as slow comes just before this one.
    Pulses before = pulse;
    const bool short_gap = tracker.share_of_step(pulse.gap(), pulse.age()) < tracker.step() / 5;
    if (pulse.gap() < pulse.width() / 2 || (short_gap && before.step_back() && before.width() > pulse.width() / 8)) return false;
    least += smaller(least, tracker.step() / 8);  // The first mark is by far the slowest part of its step.
  }
  return tracker.share_of_step(pulse.width(), pulse.age()) >= least;
}

}  // namespace

bool Search::find(const Pulses& newest) {
  // A repeat shows a wrong number of marks, so it comes first, until it has had its time.
  bool by_speed = !expected.may_wait;
  while (!try_guesses(newest, by_speed)) {
    by_speed = !by_speed;
    if (by_speed != expected.may_wait) return false;
  }
  motion.reverse();
  // The first mark stays first, and the others change places.
  for (Mark *one = rim.marks + 1, *other = rim.marks + rim.count - 1; one < other; ++one, --other) {
    const Mark kept = *one;
    *one = *other;
    *other = kept;
  }
  for (Mark& mark : rim.marks) mark.start = -mark.start;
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
    if (find_marks(newest, turn_count, by_speed) && walk_back(newest, by_speed)) return true;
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
  motion.set_from_turns(first, second);
  motion.reverse();
  return 2;
}

// Marks are lost, but two pulses lie a few whole turns apart at the expected speed.
uint8_t Search::guess_by_speed(Ticks age) {
  const Travel span = travel_at(expected.speed, age);
  if (!expected.speed || expected.lamp || span > turns(kMostGuessedTurns + 0.5F)) return kNoMoreGuesses;
  const uint8_t least_turns = expected.marks > 1 ? kMostGuessedTurns - 1 : 1;  // So that each mark shows twice.
  const uint8_t turn_count = (span + kTurn / 2) / kTurn;
  if (turn_count < least_turns || !near(span, turn_count * kTurn, kExpectedParts)) return kNoGuess;
  motion.set_level(turn_count * kTurn, age);
  return larger(turn_count, 2);
}

// False if this cannot be one turn of a shaft with the expected marks.
ONE_COPY bool Search::find_marks(Pulses newest, uint8_t turn_count, bool guessed_speed) {
  const uint8_t marks = expected.marks;
  Fold fold;
  fold.fold(newest, motion, turn_count);
  if (!fold.stripes() || fold.mostly_bright()) return false;
  const uint8_t dark_middles = fold.dark_middles();
  const bool all_paired = 2 * dark_middles == fold.stripes();
  // The screws of a coupling are alike, so all have a dark middle or none has.
  if (marks ? dark_middles >= marks : all_paired) {
    fold.join_dark_middles();
    chain.dark_middles = all_paired && marks % 2 == 0;
  } else if (all_paired) {
    // Only the speed tells two marks side by side from one with a dark middle. Until it does, count the fewer.
    const bool could_be_screws = marks % dark_middles == 0;
    if (fold.stripes() != marks || (could_be_screws && !expected.pairs && !guessed_speed)) return false;
    chain.close_pairs = true;
  }
  fold.keep_widest(marks ? marks : 1, marks ? marks : kMostMarks);
  if (marks > 1 && dark_middles && !fold.alike()) return false;  // Screws, of which one has shown no dark middle.
  if (marks == 1 && !guessed_speed && fold.has_rival()) return false;
  // Marks may be too weak to show, or so close that they merge. If they are uneven, the speed alone tells the turn.
  const bool as_named = marks <= 1 || (fold.stripes() == marks && !fold.left_a_mark_out());
  if (!as_named && (!guessed_speed || expected.may_wait || fold.even())) return false;
  for (uint8_t number = fold.reversed_rim(rim); number; --number) newest.step_back();
  chain.newest_age = newest.age();
  motion.move_on(chain.newest_age, 0);
  return true;
}

// Runs the tracker over the pulses with their ages for their times. True if what it hits makes a chain.
ONE_COPY bool Search::walk_back(Pulses pulses, bool guessed_speed) {
  Tracker tracker;
  tracker.lock(rim, motion, chain.newest_age, expected.scale, expected.scale.second / (expected.slowest ? 2 : kQuickestStarts));
  tracker.run_backward();
  const Speed newest_speed = tracker.speed();
  const uint8_t needed = expected.needed_bits;
  uint8_t fitted_hits = expected.marks ? 2 * rim.count : rim.count + 1;  // The guess and the fold were made to fit these.
  // Under a quarter of the pulses of noise are as wide as a given one, or a half if many marks leave little choice.
  const uint8_t like_bits = rim.count > 4 ? 1 : 2;
  int16_t bits = 0;
  uint8_t start_bits = 0;
  int8_t like_balance = 0;
  uint8_t next_hits = 0;  // Of the very next mark. Without them, every second turn might be made up.
  bool convinced = false;
  bool level = false;
  bool lost = false;
  bool slow = false;  // A pulse has been half as wide again as any at speed.
  Ticks widest_at_speed = 0;
  Ticks hit_age = chain.newest_age;
  uint32_t whole_age = chain.oldest_age = hit_age;
  Pulses nearest = pulses;
  Pulses oldest = pulses;
  // A glint or a dark middle adds a pulse to each step. A step with fewer than usual has not reached its mark.
  uint8_t passed = 0;
  uint8_t passed_at_nearest = 0;
  uint8_t usually_passed = 255;
  for (bool more = true; more && tracker.locked();) {
    more = pulses.step_back();
    ++work;
    if (!convinced) widest_at_speed = larger(widest_at_speed, pulses.width());
    slow |= pulses.width() / 2 > widest_at_speed - widest_at_speed / 4;
    Hit hit;
    if (tracker.settle(more ? pulses.age() : nearest.age() + kLongest, hit)) {
      if (slow && hit.after_lost_mark) break;  // The flywheel would coast on through the start.
      const bool like = like_width(travel_at(tracker.speed(), nearest.width()), tracker.last_mark().half_width);
      if (fitted_hits) --fitted_hits;
      else bits += hit.evidence + (like && hit.evidence >= 0 ? like_bits : 0);
      like_balance += like ? 1 : -2;
      if (!convinced) usually_passed = smaller(usually_passed, passed_at_nearest);
      passed -= passed_at_nearest;
      next_hits += !hit.after_lost_mark;
      lost |= hit.after_lost_mark;
      whole_age += static_cast<Ticks>(hit.time - hit_age);
      hit_age = hit.time;
      if (hit.proved) {
        const bool gained = tracker.speed() < newest_speed - newest_speed / kUngainedParts;
        if (gained && like && start_bits < kStartBits) start_bits += like_bits + (hit.evidence > 0 ? hit.evidence : 0);
        chain.from_rest = gained ? tracker.travel_to_rest() : kEndless;
        chain.travel += hit.proved;
        chain.oldest_speed = tracker.speed();
        chain.first_turn = scaled(whole_age - chain.oldest_age, kTurn, hit.proved);
        chain.oldest_age = whole_age;
        chain.step_before = tracker.step();
        chain.widest = larger(chain.widest, nearest.width());
        oldest = nearest;
        chain.marks_were_lost = lost;
        const bool good = like_balance > 0 || guessed_speed;
        if (!convinced) level = near(tracker.speed(), newest_speed, kLevelParts);
        convinced |= next_hits >= 2 && bits >= needed + (good ? 0 : kMoreBitsIfUnlike);
        if (convinced) tracker.forgive_bursts();
      }
      if (convinced ? guessed_speed && !level : bits < kHopelessBits) return false;
    }
    const Ticks step_time = pulses.age() - hit_age;
    if (!more || !step_time || step_time > kLongest) continue;
    const bool like_a_mark = (++passed >= usually_passed || !next_hits) && wide_enough(tracker, pulses);
    if (tracker.take(pulses.age(), pulses.gap(), like_a_mark) != Tracker::Pulse::kNearest) continue;
    nearest = pulses;
    passed_at_nearest = passed;
  }
  chain.lead_in = oldest.gap();
  uint8_t earlier = 0;
  while (oldest.step_back()) earlier += travel_at(newest_speed, oldest.width()) > rim.marks[0].half_width;
  // There may be the contactor's burst, and marks within a turn of rest. The oldest pulses may have been dropped.
  const bool dropped = !expected.may_wait && oldest.gap() != kLongest;
  chain.earlier_marks = dropped || earlier > rim.count + rim.count / 2 + 1;
  // Among so many pulses, some pass for the slow marks of a start. So those need evidence of their own.
  if ((dropped || earlier > 2 * rim.count + kMostBurstPulses) && start_bits < kStartBits) {
    chain.from_rest = kEndless;
    chain.first_turn = time_for(kTurn, newest_speed);
  }
  return convinced && plausible(level);
}

bool Search::plausible(bool level) const {
  const Speed speed = motion.speed_after(0);
  // Weak marks that are lost in a rhythm of their own make a shaft seem slower. The others may yet show.
  const bool slower = speed < expected.speed - expected.speed / kExpectedParts && speed > expected.speed / 4;
  if (level && slower && expected.may_wait) return false;
  // A lamp has rhythm too, but does not start from rest. No motor is a quarter over its plate.
  const bool started = chain.from_rest != kEndless;
  const bool too_fast = speed - speed / 5 > larger(expected.scale.rated_speed, expected.speed);
  return expected.lamp ? chain.from_rest < kLampStart && !too_fast : started || !too_fast;
}
