"""What the user knows of a specimen before breaking it, and which of those facts go together."""

from dataclasses import dataclass

from rotabend.errors import InputError
from rotabend.language.message import Message, say, template
from rotabend.mechanics.fatigue.marin import check_load
from rotabend.mechanics.fatigue.materials import MATERIALS
from rotabend.mechanics.ranges import among, within


@dataclass(frozen=True, kw_only=True)
class Basis:
    """One of `material`, `tensile_mpa`, `points` and `hardness_hv` gives the curve. None is "not said"."""

    material: str | None = None
    tensile_mpa: float | None = None
    yield_mpa: float | None = None
    points: tuple[tuple[float, float], ...] = ()  # two of (stress in MPa, cycles), fully reversed
    no_limit: bool = False  # the line goes on falling past the second point
    hardness_hv: float | None = None
    defect_um: float | None = None  # the square root of its area
    defect_inside: bool = False
    stress_ratio: float | None = None

    surface: str | None = None  # polished
    reliability_percent: float | None = None  # 50
    temperature_c: float | None = None  # the room's
    load: str | None = None  # bending

    notch: str | None = None  # shoulder or groove
    outer_diameter_mm: float | None = None
    notch_radius_mm: float | None = None
    kt: float | None = None
    notch_sensitivity: float | None = None

    mean_mpa: float | None = None
    criterion: str | None = None  # goodman

    def __post_init__(self) -> None:
        if self.material is not None:
            among(
                self.material, MATERIALS, template("{name!r} is not a known material: choose from {choices}.")
            )
        if self.load is not None:
            check_load(self.load)
        if self.tensile_mpa is not None:
            within(say("The tensile strength"), self.tensile_mpa, 20, 2500, "MPa")
        if self.yield_mpa is not None:
            within(say("The yield strength"), self.yield_mpa, 20, 2500, "MPa")
        self._check_source()
        self._check_points()
        self._check_notch_and_mean()

    @property
    def aluminium(self) -> bool:
        return self.material is not None and MATERIALS[self.material].fatigue_strength_mpa is not None

    @property
    def notched(self) -> bool:
        return _any(self.notch, self.kt)

    def _check_source(self) -> None:
        sources = [self.material, self.points or None, self.hardness_hv]
        _refuse(
            not _any(*sources, self.tensile_mpa),
            say(
                "A prediction has nothing to start from: give a material, a tensile strength, a hardness or "
                "two points."
            ),
        )
        _refuse(
            sources.count(None) < 2,
            say("A material, a hardness and two points each give a curve: keep only one."),
        )
        _refuse(
            _any(self.material) and _any(self.tensile_mpa, self.yield_mpa),
            say("A built-in material has its own strengths: give either the material or the strengths."),
        )
        _refuse(
            _any(self.hardness_hv) and _any(self.tensile_mpa),
            say("A hardness and a tensile strength each give a curve: keep only one."),
        )
        _refuse(
            self.aluminium and _any(self.surface, self.temperature_c),
            say("The factors for surface and temperature are for steel: leave them out for aluminium."),
        )
        _refuse(
            _any(self.defect_um) and not _any(self.hardness_hv),
            say("Murakami's limit for a defect needs the hardness: give it."),
        )
        _refuse(
            (self.defect_inside or _any(self.stress_ratio)) and not _any(self.defect_um),
            say(
                "A defect's place and a stress ratio serve only Murakami's limit: give the defect's size too."
            ),
        )
        _refuse(
            _any(self.defect_um) and self.load == "torsion",
            say("Murakami's limit is for bending or axial load: leave out the defect or the torsion."),
        )

    def _check_points(self) -> None:
        if not self.points:
            _refuse(
                self.no_limit, say("Only a line through two points can be told to have no limit: give them.")
            )
            return
        _refuse(
            len(self.points) != 2, say("A line needs exactly two points: give a stress and a life for each.")
        )
        for stress, cycles in self.points:
            remedy = say("Give the stress first, then the cycles.")
            within(say("A point's stress"), stress, 1, 2500, "MPa", remedy)
            within(say("A point's life"), cycles, 100, 1e10, say("cycles"))
        (low, long), (high, short) = sorted(self.points)
        _refuse(
            not (high >= 1.01 * low and long >= 2 * short),
            say(
                "The two points give no falling line: the lower stress must be at least 1% lower, and last "
                "at least twice as long."
            ),
        )
        _refuse(
            _any(self.surface, self.reliability_percent, self.temperature_c),
            say("Two points are taken as they are: leave out the surface, reliability and temperature."),
        )
        _refuse(
            _any(self.tensile_mpa, self.load) and not (self.notched or _any(self.mean_mpa)),
            say(
                "With two points, a tensile strength or load type serves only a notch or a mean stress: "
                "leave it out."
            ),
        )

    def _check_notch_and_mean(self) -> None:
        _refuse(
            _any(self.notch) and _any(self.kt), say("A notch's shape gives its Kt: give only one of the two.")
        )
        _refuse(
            _any(self.notch) and None in (self.outer_diameter_mm, self.notch_radius_mm),
            say("A shoulder or groove needs its outer diameter and its radius: give both."),
        )
        _refuse(
            _any(self.outer_diameter_mm) and not _any(self.notch),
            say("An outer diameter belongs to a notch: say whether it is a shoulder or a groove."),
        )
        _refuse(
            _any(self.notch_radius_mm, self.notch_sensitivity) and not self.notched,
            say("A notch's radius or sensitivity needs the notch: give its shape or its Kt."),
        )
        steel = _any(self.material, self.tensile_mpa, self.hardness_hv) and not self.aluminium
        _refuse(
            _any(self.kt) and _any(self.notch_radius_mm) and (_any(self.notch_sensitivity) or not steel),
            say(
                "Beside Kt, the radius serves only to find a steel's notch sensitivity from its strength: "
                "leave it out."
            ),
        )
        _refuse(
            _any(self.criterion) and not _any(self.mean_mpa),
            say("A criterion needs a mean stress: give one."),
        )
        _refuse(
            _any(self.mean_mpa) and _any(self.stress_ratio),
            say("A stress ratio sets the mean stress: give only one of the two."),
        )


def _any(*values: object) -> bool:
    return any(value is not None for value in values)


def _refuse(wrong: bool, message: Message) -> None:
    if wrong:
        raise InputError(message)
