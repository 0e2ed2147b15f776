"""How often a staircase's interval and design strength hold, in simulated series."""

from stairs import coverage

print("| Specimens | Step / scatter | Interval of the mean | Design strength | No bounds |")
for size in (15, 30):
    for step in (0.5, 1, 1.5, 2):
        shares = " | ".join(f"{100 * share:.1f}" for share in coverage(size, step, 1000))
        print(f"| {size} | {step} | {shares} |", flush=True)
