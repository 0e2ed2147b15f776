"""How often a staircase's interval and design strength hold, in simulated series."""

from itertools import product

from stairs import MEAN, SCATTER, coverage

print("| Scatter | Specimens | Step / scatter | Interval of the mean | Design strength | No bounds |")
for known, size, step in product((None, SCATTER / MEAN), (15, 30), (0.5, 1, 1.5, 2)):
    shares = " | ".join(f"{100 * share:.1f}" for share in coverage(size, step, 1000, known))
    print(f"| {'known' if known else 'unknown'} | {size} | {step} | {shares} |", flush=True)
