"""Count error, longest interrupt, flash and RAM of the firmware, on a simulated chip.

Each row runs a shaft from rest to rest under the harsh signal of tests/simavr, once for the firmware and
once for a sketch that counts edges. Speed, turns and noise model are the same; the random draws differ.
"""

import subprocess

import serial

from rotabend.device.protocol import BAUD
from rotabend.rig.settings import parse_rig
from simavr.bare_host import FULL, bench
from simavr.couplings import HALF_RIM_TAPE, SOCKET_SCREW, TWO_BOLTS, TWO_SET_SCREWS
from simavr.uno import CYCLES_PER_US, FIRMWARE, ROOT, SimulatedUno

FLASH_BYTES = 32_256  # less the bootloader
RAM_BYTES = 2048
TURNS = {30: 15, 120: 30, 600: 100, 1725: 200, 3450: 300, 7200: 600, 10_000: 1000, 20_000: 3000}
COUPLINGS = {
    "a mark of 3%": {"duty": 0.03},
    "half-rim tape": HALF_RIM_TAPE,
    "socket screw": SOCKET_SCREW,
    "two bolts": TWO_BOLTS,
    "two set screws": TWO_SET_SCREWS,
    "five uneven marks": {"angles": (0, 0.13, 0.3, 0.55, 0.71)},
    "eight bolts": {"angles": tuple(number / 8 for number in range(8))},
}
COUPLING_RPMS = (120, 1725, 3450, 7200, 10_000)
SKETCH = FIRMWARE.with_name("edge_sketch.elf")


def scenario(rpm, mark):
    return {
        "speed": 100,
        "noise": "harsh",
        "mark": mark,
        "coast_s": max(2, 300 / rpm),
        "power_cut": TURNS[rpm],
    }


def run_firmware(rpm, mark, **coupling):
    sensors = FULL | {"driven_shaft": True, "marks_per_turn": len(coupling.get("angles", (0,)))}
    with bench("none", sensors, rpm, **scenario(rpm, mark), **coupling) as (_, board):
        board.run()
        return board.at_rest(timeout_s=120)


def sketch_error(rpm, mark):
    rig = parse_rig({"motor": {"rated_rpm": rpm}}, "benchmark")
    with SimulatedUno(rig, elf=SKETCH, **scenario(rpm, mark)) as uno:
        uno.do("motor_on")
        truth = uno.wait_until(lambda truth: truth.turns and truth.rpm == 0, timeout_s=120)
        with serial.Serial(uno.port, BAUD, timeout=10) as port:
            port.readline()  # may be the end of a line
            return int(port.readline(), 16) - truth.turns


def main():
    SKETCH.parent.mkdir(parents=True, exist_ok=True)
    source = ROOT / "benchmarks" / "edge_sketch.cpp"
    subprocess.run(
        ["avr-g++", "-mmcu=atmega328p", "-DF_CPU=16000000", "-Os", source, "-o", SKETCH], check=True
    )
    truths = []
    print("    rpm  mark  true turns  firmware's error  one count per edge")
    for rpm in TURNS:
        for mark in ("low", "high"):
            status, truth = run_firmware(rpm, mark)
            truths.append(truth)
            error = status.total - truth.turns
            print(f"{rpm:7} {mark:>5} {truth.turns:11} {error:+17} {sketch_error(rpm, mark):+19}", flush=True)
    print(f"Error (and turns in doubt), reading low and high, at {COUPLING_RPMS} rpm")
    for name, coupling in COUPLINGS.items():
        runs = [run_firmware(rpm, mark, **coupling) for rpm in COUPLING_RPMS for mark in ("low", "high")]
        truths += [truth for _, truth in runs]
        errors = " ".join(f"{status.total - truth.turns:+} ({status.missed})" for status, truth in runs)
        print(f"{name:>18}: {errors}", flush=True)
    cycles = max(truth.longest_interrupt_cycles for truth in truths)
    stack_bytes = max(truth.deepest_stack_bytes for truth in truths)
    sizes = subprocess.run(["avr-size", FIRMWARE], capture_output=True, text=True, check=True).stdout
    text, data, bss = map(int, sizes.splitlines()[1].split()[:3])
    print(f"Longest interrupt: {cycles} cycles, {cycles / CYCLES_PER_US:.1f} µs")
    print(f"Flash: {text + data} bytes, {(text + data) / FLASH_BYTES:.1%}")
    for what, size in [("variables", data + bss), ("with the deepest stack seen", data + bss + stack_bytes)]:
        print(f"RAM, {what}: {size} bytes, {size / RAM_BYTES:.1%}")


if __name__ == "__main__":
    main()
