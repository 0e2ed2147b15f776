import io
import math

import pytest
from PIL import Image

from campaigns import add_run
from rotabend.campaign.fractures import photos_of
from rotabend.campaign.store import Campaign


def stress(diameter=6.35, mass=7.5, arm=150, tare=0):
    return 16 * (mass + tare) * 9.80665 * arm / (math.pi * diameter**3)


@pytest.fixture
def path(tmp_path):
    return add_run(add_run(tmp_path / "c.db"), "A2", "runout", 10**7)


@pytest.fixture
def review(cli, path):
    return lambda action, *more: cli("review", path, action, "--specimen", "A1", "--json", *more)


@pytest.mark.parametrize(("name", "value"), [("diameter", 6), ("mass", 9), ("arm", 15), ("tare", 0.8)])
def test_the_stress_is_worked_out_again_and_the_old_one_kept(review, name, value):
    result = review("amend", f"--{name}", value, "--note", "typo").json
    assert result["stress_mpa"] == pytest.approx(stress(**{name: value}), rel=1e-3)
    typed, worked_out = result["amendments"]
    assert (typed["new"], typed["note"], worked_out["old"]) == (value, "typo", 400.5)
    assert result["cycles"] == 45_836


def test_a_name_leaves_the_stress_and_the_log_alone(review, path):
    result = review("amend", "--id", "B 7", "--material", "Aço").json
    assert (result["specimen"], result["material"], result["stress_mpa"]) == ("B 7", "Aço", 400.5)
    with Campaign(path) as campaign:
        assert list(campaign.samples("b 7"))


@pytest.mark.parametrize(
    "wrong",
    [["--id", "a2"], ["--diameter", 0], ["--mass", -1], ["--id", "A1"], ["--mass", 8, "--block", 2], []],
)
def test_a_refusal_changes_nothing(cli, review, path, wrong):
    before = cli("show", path, "--json").json
    assert review("amend", *wrong).status == 2
    assert cli("show", path, "--json").json == before


def test_an_arm_is_mended_for_all_and_the_report_says_so(cli, path, tmp_path):
    assert cli("review", path, "amend", "--all", "--arm", 160, "--note", "measured", "--yes").status == 0
    with Campaign(path) as campaign:
        assert [run.stress_mpa for run in campaign.runs()] == pytest.approx([stress(arm=160)] * 2, rel=1e-3)
    cli("report", path, "--out", tmp_path / "r.html")
    assert "from 150 to 160: measured" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_reviews_are_undone_one_by_one_and_stay_on_record(review):
    review("correct", "--cycles", 40_000)
    review("invalidate")
    assert [review("undo").json["cycles"] for _ in range(2)] == [40_000, 45_836]
    assert review("undo").status == 2
    result = review("remark", "--note", "a noise").json
    assert (result["outcome"], len(result["undone"])) == ("failure", 2)


def test_a_break_in_the_chuck_is_proposed_for_ruling_out_and_no_more(review):
    done = review("fracture", "--position", "chuck")
    assert (done.json["fracture"], done.json["outcome"]) == ("chuck", "failure")
    assert "invalidate" in done.stderr


def test_a_phones_photo_is_stored_upright_small_and_without_its_place(review, path, tmp_path):
    photo, exif = tmp_path / "p.jpg", Image.Exif()
    exif[0x0112], exif[0x010E] = 6, "at home"  # turned a quarter
    Image.effect_noise((3000, 2000), 60).convert("RGB").save(photo, exif=exif)
    assert review("fracture", "--photo", photo).json["photos"] == 1
    with Campaign(path) as campaign:
        (jpeg,) = photos_of(campaign, "A1")
    stored = Image.open(io.BytesIO(jpeg))
    assert stored.width < stored.height <= 1600
    assert (len(jpeg) <= 500_000, b"at home" in jpeg) == (True, False)


def test_a_fifth_photo_and_a_file_that_is_no_picture_are_refused(review, path, tmp_path):
    Image.new("RGB", (8, 8)).save(tmp_path / "p.png")
    assert review("fracture", "--photo", path).status == 2
    assert [review("fracture", "--photo", tmp_path / "p.png").status for _ in range(5)] == [0, 0, 0, 0, 2]
    assert review("fracture", "--remove-photos").json["photos"] == 0
