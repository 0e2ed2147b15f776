"""Which of the lab's plates come nearest to a mass."""

import math
from collections.abc import Sequence


def stack_kg(plates_kg: Sequence[float]) -> float:
    """A stack's mass, rid of the float error that would put 0.1 + 0.2 over a limit of 0.3."""
    return round(math.fsum(plates_kg), 9)


def best_stack(plates_kg: Sequence[float], target_kg: float, max_kg: float) -> tuple[float, ...]:
    """The stack nearest to the target, to the gram, and not over `max_kg`. Heavy plates are used first."""
    plates = sorted(plates_kg)
    grams = [round(plate * 1000) for plate in plates]
    target = round(min(target_kg, max_kg) * 1000)
    most = min(round(max_kg * 1000), 2 * target)  # beyond twice the target, no plate at all is nearer
    # Bit g of sums[i] says whether the i lightest plates can make g grams.
    sums = [1]
    for weight in grams:
        with_this_plate = sums[-1] << weight
        sums.append(_bits_up_to(sums[-1] | with_this_plate, most))
    while True:
        left = _nearest(_bits_up_to(sums[-1], most), target)
        most = left - 1  # for the next try, if this stack is too heavy
        stack = []
        for i in reversed(range(len(plates))):
            if grams[i] <= left and _has_bit(sums[i], left - grams[i]):
                stack.append(plates[i])
                left -= grams[i]
        if stack_kg(stack) <= max_kg:  # fractions of a gram can add up to more
            return tuple(stack)


def _bits_up_to(bits: int, highest: int) -> int:
    return bits & ((2 << highest) - 1)


def _has_bit(bits: int, place: int) -> bool:
    return (bits >> place) & 1 == 1


def _nearest(bits: int, target: int) -> int:
    """The set bit nearest to the target; of two, the lower."""
    below = _bits_up_to(bits, target).bit_length() - 1
    higher = bits >> target
    if not higher:
        return below
    lowest_bit = higher & -higher
    above = target + lowest_bit.bit_length() - 1
    if above - target < target - below:
        return above
    return below
