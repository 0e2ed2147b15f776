"""The units that a column may be in, and what they are in ours."""

from collections.abc import Iterable
from typing import NamedTuple

from rotabend.tables.vocabulary import words_of


class Unit(NamedTuple):
    name: str
    factor: float = 1.0  # ours = (theirs + offset) * factor
    offset: float = 0.0


def _spelt(*units: tuple[str, Unit]) -> dict[str, Unit]:
    return {word: unit for words, unit in units for word in words.split()}


_KSI = 6.894757293168361
_KGF = 9.80665
LOADS = _spelt(
    ("kn", Unit("kN")),
    ("n", Unit("N")),
    ("dan", Unit("daN")),
    ("kg kgf", Unit("kg")),
    ("lb lbf", Unit("lbf")),
    ("nm", Unit("N·m")),
    ("nmm", Unit("N·mm")),
    ("kgfm", Unit("kgf·m")),
    ("kgfcm", Unit("kgf·cm")),
)
LENGTHS = _spelt(
    ("mm", Unit("mm")), ("m", Unit("m", 1e3)), ("um", Unit("µm", 1e-3)), ("inch pol", Unit("inch", 25.4))
)
_TEMPERATURES = _spelt(
    ("c celsius oc", Unit("°C")),
    ("f fahrenheit", Unit("°F", 5 / 9, -32)),
    ("k kelvin", Unit("K", 1, -273.15)),
    ("mc", Unit("m°C", 1e-3)),  # as Linux gives a sensor's reading
)
# To MPa, cycles, minutes, °C, N, mm and kg.
UNITS: dict[str, dict[str, Unit]] = {
    "stress": LOADS
    | _spelt(
        ("mpa nmmsq mnmsq", Unit("MPa")),
        ("ksi kpsi", Unit("ksi", _KSI)),
        ("psi lbinsq lbfinsq", Unit("psi", _KSI / 1000)),
        ("kgfmmsq kgmmsq kpmmsq", Unit("kgf/mm²", _KGF)),
        ("kgfcmsq kgcmsq kpcmsq", Unit("kgf/cm²", _KGF / 100)),
        ("danmmsq", Unit("daN/mm²", 10)),
        ("gpa", Unit("GPa", 1e3)),
        ("kpa", Unit("kPa", 1e-3)),
        ("pa nmsq", Unit("Pa", 1e-6)),
    ),
    "cycles": _spelt(
        ("1", Unit("1")),
        *((f"pow{power}", Unit(f"10^{power}", 10**power)) for power in range(2, 8)),
        ("hundred hundreds centena centenas cientos hundert", Unit("10^2", 100)),
        ("k thousand thousands mil milhares miles tausend tsd kcycles kilocycles kciclos", Unit("10^3", 1e3)),
        ("million millions milhao milhoes millones millionen mio megacycles mcycles", Unit("10^6", 1e6)),
        ("reversals", Unit("1/2", 0.5)),
    ),
    "time": _spelt(
        ("min mins minute minutes minuto minutos minuten", Unit("min")),
        ("s sec secs second seconds seg segundos sek sekunden", Unit("s", 1 / 60)),
        ("ms millis milliseconds milissegundos milisegundos millisekunden", Unit("ms", 1 / 60e3)),
        ("h hr hrs hour hours horas std stunden", Unit("h", 60)),
        ("days dias tage", Unit("d", 1440)),
        ("hms", Unit("hh:mm:ss")),
        ("hm", Unit("hh:mm")),
        ("minsec", Unit("mm:ss")),
    ),
    "temperature": _TEMPERATURES,
    "ambient": _TEMPERATURES,
    "force": _spelt(
        ("n", Unit("N")),
        ("dan", Unit("daN", 10)),
        ("kn", Unit("kN", 1e3)),
        ("kg kgf", Unit("kgf", _KGF)),
        ("lb lbf lbs", Unit("lbf", 4.4482216)),
        ("kip kips", Unit("kip", 4448.2216)),
    ),
    "strain": LENGTHS
    | _spelt(
        ("unitless", Unit("mm/mm")),
        ("%", Unit("%", 0.01)),
        ("permille", Unit("mm/m", 1e-3)),
        ("microstrain", Unit("µm/m", 1e-6)),
    ),
    "depth": LENGTHS,
    "hardness": _spelt(("hv vickers", Unit("HV")), ("hrc", Unit("HRC"))),
    "diameter": _spelt(("mm", Unit("mm")), ("cm", Unit("cm", 10)), ("inch pol", Unit("inch", 25.4))),
    "mass": _spelt(("kg kgf", Unit("kg")), ("lb", Unit("lb", 0.45359237))),
}


def units_of(role: str) -> dict[str, Unit]:
    """Without the loads that stand for a stress in a staircase."""
    return {word: unit for word, unit in UNITS[role].items() if role != "stress" or word not in LOADS}


def units_among(role: str, words: Iterable[str]) -> set[Unit]:
    return {UNITS[role][word] for word in words if word in UNITS.get(role, ())}


def unit_named(role: str, text: str) -> Unit | None:
    """If the text is a unit and no more."""
    words = words_of(text[:30])
    if role == "cycles":
        words = [word for word in words if word not in ("x", "cycles", "ciclos", "of", "de")] or ["1"]
    return UNITS[role].get(words[0]) if len(words) == 1 else None
