"""The product as a user gets it: in a new venv, with its declared dependencies, away from the checkout."""

import ast
import csv
import json
import os
import re
import subprocess
import sys
import tarfile
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.timeout(900)  # the first install may have a slow network


def run(*command, cwd, timeout=None, **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    done = subprocess.run(
        command, cwd=cwd, env=environment | variables, capture_output=True, text=True, timeout=timeout
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_under(folder):
    return {path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The sdist, and the wheel that is made from it."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, cwd=folder)
    return {path.suffix: path for path in folder.iterdir()}


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """One venv serves both ways of installing, so the dependencies are fetched once."""
    folder = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", folder, cwd=folder)
    declared = ("--requirements", ROOT / "pyproject.toml")  # uv fetches them sooner than pip
    run(
        sys.executable, "-m", "uv", "pip", "install", "--python", folder / "bin/python", *declared, cwd=folder
    )
    return folder / "bin"


def test_the_wheel_holds_every_file_of_the_package_and_no_other(built):
    with zipfile.ZipFile(built[".whl"]) as wheel:
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert "rotabend/web/page/index.html" in packed
    assert packed == {path.relative_to(ROOT / "host").as_posix() for path in files_under(ROOT / "host")}


def test_the_sdist_holds_the_firmware_the_hardware_and_the_manual_too(built):
    with tarfile.open(built[".gz"]) as sdist:
        packed = {ROOT / name.partition("/")[2] for name in sdist.getnames()}
    wanted = {ROOT / "platformio.ini", ROOT / "LICENSE"}.union(
        *(files_under(ROOT / folder) for folder in ("host", "firmware", "hardware", "docs"))
    )
    assert wanted - packed == set()


def test_the_declared_dependencies_are_those_that_are_imported():
    modules = set()
    for path in (ROOT / "host").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    modules -= {*sys.stdlib_module_names, "rotabend", "pydantic_core"}  # pydantic pins its own core
    owners = packages_distributions()
    imported = {canonicalize_name(name) for module in modules for name in owners[module]}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert imported == {canonicalize_name(Requirement(line).name) for line in project["dependencies"]}


def check_demo(command, folder):
    printed = run(command, "demo", cwd=folder)
    demo = folder / "demo"
    assert "S-N curve of demo.rotabend" in printed
    assert printed.count("SIMULATED") >= 3
    assert all((demo / name).read_bytes().startswith(b"\x89PNG") for name in ("sn.png", "thermal.png"))
    assert (demo / "report.pdf").read_bytes().startswith(b"%PDF")
    with (demo / "specimens.csv").open(encoding="utf-8-sig") as file:
        outcomes = [row["outcome"] for row in csv.DictReader(file)]
    assert (outcomes.count("failure"), outcomes.count("runout")) == (10, 2)
    fit = run(command, "sn", "demo.rotabend", "--model", "lognormal", "--no-plot", "--json", cwd=demo)
    low, high = json.loads(fit)["slope_interval"]
    assert low < -6.70 < high  # the simulated steel's own slope


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_runs_the_demo_the_window_and_a_report(source, built, programs, tmp_path):
    if source == "git" and not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    folder = tmp_path / "ensaios de flexão"
    folder.mkdir()
    run(programs / "pip", "uninstall", "--yes", "rotabend", cwd=folder)
    target = built[".whl"] if source == "wheel" else f"git+{ROOT.as_uri()}"  # git gives the last commit
    run(programs / "pip", "install", "--no-compile", target, cwd=folder)
    place = run(programs / "python", "-c", "import rotabend; print(rotabend.__file__)", cwd=folder)
    assert Path(place.strip()).is_relative_to(programs.parent)

    if source == "git":  # it is the same build, so it is enough that its data files are there
        assert "Ajuste" in run(
            programs / "rotabend", "calc", "fit", "30", "H7/p6", cwd=folder, ROTABEND_LANGUAGE="pt"
        )
        assert Path(place.strip()).with_name("device").joinpath("firmware.hex").exists()
        return

    check_demo(programs / "rotabend", folder)

    listed = run(programs / "rotabend", "show", "demo/demo.rotabend", cwd=folder, ROTABEND_LANGUAGE="pt")
    assert "Corpo de prova" in listed

    shown = run(
        *(programs / "python", "-I", Path(__file__).with_name("drive_window.py")),
        *(programs / "rotabend-gui", "demo/demo.rotabend", "curve.png"),
        cwd=folder,
        timeout=120,
        QT_QPA_PLATFORM="offscreen",
        XDG_CONFIG_HOME=str(tmp_path),
    )
    assert shown.startswith("demo.rotabend")
    assert "log10 N" in shown
    coloured = np.ptp(imread(folder / "curve.png")[..., :3], axis=2) > 0.3  # axes and text are grey
    assert coloured.any(axis=0).mean() > 0.3, "no curve crosses the plot"

    run(programs / "rotabend", "report", "demo/demo.rotabend", "--out", "handed in.pdf", cwd=folder)
    pdf = (folder / "handed in.pdf").read_bytes()
    assert pdf.startswith(b"%PDF-")
    assert len(re.findall(rb"/Type\s*/Page\b", pdf)) >= 2
