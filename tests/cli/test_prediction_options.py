import dataclasses
import inspect

import pytest
import typer

from rotabend.cli.declared import takes
from rotabend.errors import InputError
from rotabend.mechanics.fatigue.prediction import Basis

predicts = takes("basis", Basis, optional=True)


def basis_of(line):
    app, seen = typer.Typer(add_completion=False), []

    @app.command()
    @predicts
    def command(basis: Basis | None) -> None:
        seen.append(basis)

    typer.main.get_command(app).main(line.split(), standalone_mode=False)
    return seen[0]


@pytest.mark.parametrize(
    ("line", "basis"),
    [
        ("", None),
        ("--material 1045-CD --surface Ground", Basis(material="1045-cd", surface="ground")),
        ("--tensile 600,5 --mean-stress 0", Basis(tensile_mpa=600.5, mean_mpa=0)),
        ("--point 600,5@1e3 --point 320@10.000.000", Basis(points=((600.5, 1000), (320, 1e7)))),
        (
            "--hardness 232 --defect 97 --defect-inside --stress-ratio -0,5",
            Basis(hardness_hv=232, defect_um=97, defect_inside=True, stress_ratio=-0.5),
        ),
    ],
)
def test_flags_become_a_basis(line, basis):
    assert basis_of(line) == basis


def test_every_field_has_a_flag():
    flags = inspect.signature(predicts(lambda basis: None)).parameters
    assert set(flags) == {field.name for field in dataclasses.fields(Basis)}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--point 600 --point 320@1e7", "as in 320@1e7"),
        ("--point 600@1.000 --point 320@1e7", "thousands or decimals"),
        ("--mean-stress 0", "nothing to start from"),
    ],
)
def test_bad_flags_are_refused(line, message):
    with pytest.raises(InputError, match=message):
        basis_of(line)
