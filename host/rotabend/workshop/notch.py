"""`notch`: Kt in bending, tension and torsion."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

from rotabend.common.inputs import Choice, Number
from rotabend.common.result import Fact
from rotabend.language.language import Language
from rotabend.language.message import say
from rotabend.mechanics.notch.shape import SHAPE_NAMES, Notch
from rotabend.workshop.tool import Worksheet, tool

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from rotabend.mechanics.notch.elements import Concentration

Major = Annotated[float, Number(say("Larger diameter D"), "mm", 0.1, 2000)]
Minor = Annotated[float, Number(say("Smaller diameter d"), "mm", 0.1, 2000)]
Radius = Annotated[float, Number(say("Radius r"), "mm", 0.001, 10_000)]
_LABELS = {"bending": say("Kt in bending"), "axial": say("Kt in tension"), "torsion": say("Kt in torsion")}
_CONVERGED = 0.01


@tool("notch", say("Stress concentration"), draws=True)
def notch(
    sheet: Worksheet,
    *,
    shape: Annotated[str, Choice(say("Shape"), SHAPE_NAMES)],
    major: Major,
    minor: Minor,
    radius: Radius,
) -> None:
    """Give Kt for each kind of load, by finite elements, and draw the stress in bending. Sizes are in mm."""
    from rotabend.mechanics.notch.elements import POISSON, concentration

    geometry = Notch(shape, major, minor, radius)
    found = concentration(geometry)
    for load, label in _LABELS.items():
        sheet.give(f"kt_{load}", label, found.kt[load], spec=".3f")
    sheet.data |= {"convergence": found.change, "elements": len(found.triangles)}
    converged = say(
        "No Kt moved by more than {percent:.2f}% when the elements were halved, to {count:,} of them.",
        percent=100 * found.change + 0.005,
        count=len(found.triangles),
    )
    meaning = say(
        "The largest principal stress over the nominal one at d, with a Poisson's ratio of {poisson:g}.",
        poisson=POISSON,
    )
    sheet.facts += [Fact(say("Convergence"), converged), Fact(say("Assumed"), meaning)]
    if found.change > _CONVERGED:
        sheet.warnings.append(say("The mesh has not converged for this shape: take Kt as rough."))
    sheet.draw = partial(_figure, geometry, found)


def _figure(geometry: Notch, found: "Concentration", language: Language) -> "Figure":
    from matplotlib.tri import Triangulation

    from rotabend.results.figures import Plot

    plot = Plot(language, say("Along the bar (mm)"), say("Radius (mm)"))
    r, z = found.points.T
    levels = [step * found.kt["bending"] / 20 for step in range(21)]
    stress = found.bending.clip(0, levels[-1])
    sides = [1]
    if geometry.shape != "shoulder":  # the other shapes are symmetric, and only half of each is meshed
        sides.append(-1)
    for side in sides:
        mesh = Triangulation(side * z, r, found.triangles)
        shown = plot.axes.tricontourf(mesh, stress, levels=levels, cmap="viridis")
        plot.axes.triplot(mesh, color="white", linewidth=0.15, alpha=0.6)
    reach = min(
        max(5 * geometry.radius_mm, 0.2 * geometry.minor_mm), geometry.arc_length_mm + geometry.major_mm / 2
    )
    root = geometry.minor_mm / 2
    plot.axes.set(aspect="equal", xlim=(-reach, reach))
    plot.axes.set_ylim(max(0, root - reach), min(root + 0.6 * reach, 0.55 * geometry.major_mm))
    plot.axes.grid(visible=False)
    label = plot.text(say("Principal stress in bending, over the nominal"))
    bar = plot.figure.colorbar(shown, label=label, location="bottom", shrink=0.8)
    bar.set_ticks(levels[::4], labels=[language.number(level, ".2f") for level in levels[::4]])
    return plot.figure
