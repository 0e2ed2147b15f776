import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

import rotabend
from campaigns import START_S, add_run
from viewing import SERIES, add_series


@pytest.fixture
def path(tmp_path):
    path = add_series(tmp_path / "c.db")
    return add_run(add_run(path, "007", "runout", 10**7, stress_mpa=300), "out", "invalid")


def test_frames_have_proper_types_and_fit_as_the_command_does(cli, path):
    campaign = rotabend.read_campaign(str(path))
    specimens, points, log = campaign.specimens, campaign.points, campaign.log("007")
    assert (len(specimens), list(points.specimen)[-1]) == (8, "007")
    assert specimens.started[0] == pd.Timestamp(START_S, unit="s", tz="UTC")
    assert (specimens.cycles.dtype, specimens.simulated.dtype, log.speed_rpm.dtype) == ("int64", bool, float)
    assert log.time.dt.tz is not None
    fit = rotabend.fit_sn(points.stress_mpa, points.cycles, points.runout)
    assert fit.slope == pytest.approx(cli("sn", path, "--no-plot", "--json").json["slope"])


def test_a_ruled_out_specimen_is_not_fitted_unseen(path):
    specimens = rotabend.read_campaign(path).specimens
    with pytest.raises(rotabend.InputError, match="invalid"):
        rotabend.fit_sn(specimens.stress_mpa, specimens.cycles, specimens.outcome)


def test_pandas_is_imported_only_for_frames(path, tmp_path):
    code = (
        "import sys, rotabend.cli; rotabend.cli.main(['export', *sys.argv[1:]]); "
        "sys.exit('pandas' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, path, "--out", tmp_path / "out"], check=True)


def test_the_workbook_has_the_chart_the_fit_and_the_rig(cli, path, tmp_path):
    cli("export", path, "--out", tmp_path / "out")
    book = openpyxl.load_workbook(tmp_path / "out" / "campaign.xlsx")
    cells = {name: [cell for row in book[name].values for cell in row] for name in ("S-N", "fit", "rig")}
    assert len(book["S-N"]._charts) == 1
    assert {number for point in SERIES for number in point} <= set(cells["S-N"])
    assert pytest.approx(-cli("sn", path, "--no-plot", "--json").json["slope"]) in cells["fit"]
    assert 150 in cells["rig"]
