import codecs
import re
import tomllib
from pathlib import Path

import pytest

from refusals import refusal
from rotabend.errors import InputError
from rotabend.rig.file import load_rig, save_rig
from rotabend.rig.settings import Rig

TEXT = '# Braço medido à mão\n[loading]\narm_mm = 150.5\n[sensors]\nmotor_temperature = "ntc"\nguard = true\n'


def load(folder, content):
    path = folder / "rig.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_rig(path)


@pytest.mark.parametrize("text", ["[loading]\n", "# as built\n", ""])
def test_a_missing_key_takes_the_value_of_the_rig_as_built(tmp_path, text):
    rig = load(tmp_path, text)
    assert (rig.loading.type, rig.loading.arm_mm) == ("four-point", 164.4)
    assert (rig.loading.tare_kg, rig.loading.max_kg) == (0, 30)
    assert (rig.motor.rated_rpm, rig.motor.max_temperature_c) == (3450, 80)
    assert (rig.sensors.motor_temperature, rig.sensors.ambient_temperature) == ("none", "none")
    assert not (rig.has_relay or rig.sees_break or rig.sensors.guard)


@pytest.mark.parametrize(
    "raw",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "cp1252", "cp850")),
        *(TEXT.encode(name) for name in ("utf-16-le", "utf-16-be", "utf-32")),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n")),
        *(TEXT.replace(" ", "\xa0").encode(name) for name in ("utf-8", "cp1252")),
    ],
    ids=lambda raw: f"{raw[:6].hex()}-{len(raw)}",
)
def test_however_it_was_saved_it_is_the_same_rig(tmp_path, raw):
    rig = load(tmp_path, raw)
    assert (rig.loading.arm_mm, rig.sensors.motor_temperature, rig.sensors.guard) == (150.5, "ntc", True)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[loading]\narm_m = 150", "Did you mean `arm_mm` under [loading]?"),
        ("arm_mm = 150", "Did you mean `arm_mm` under [loading]?"),
        ("[motor]\nguard = true", "Did you mean `guard` under [sensors]?"),
        ("[sensor]\nguard = true", "Did you mean [sensors]?"),
        ("[shaft]\ndiameter = 20", "Did you mean `diameter_mm` under [shaft]?"),
        ("[bolts]\ndiameter = 20", "Did you mean `diameter_mm` under [bolts]?"),
        ("[bolts]\ndiameter_mm = 3", "bolts.pitch_mm cannot be 1.5. Give a pitch of at most a quarter"),
        ("[shaft]\nfatigue_limit_mpa = 469", "shaft.yield_strength_mpa cannot be 393"),
        (
            "[bearings]\ndynamic_rating_kn = 14000",
            "bearings.dynamic_rating_kn cannot be 14000. Give a number from 0.1 to 1000.",
        ),
        ("[motor]\nxyz = 1", "unknown key `motor.xyz`. `rotabend init`"),
        ("loading = 3", "write [loading] on a line of its own"),
        ("[loading]\narm_mm = 164,4", "line 2, column 13). Write numbers with a point"),
        ('[loading]\narm_mm = "164,4"', "with a point and no quotes"),
        ("[loading]\narm_mm = true", "loading.arm_mm cannot be True"),
        ("[loading]\narm_mm = 0.1644", "loading.arm_mm cannot be 0.1644"),
        ("[loading]\narm_mm = nan", "loading.arm_mm cannot be nan"),
        ("[loading]\narm_mm = 1" + "0" * 400, "loading.arm_mm cannot be"),
        ("[loading]\narm_mm = 150\narm_mm = 160", "line 3"),
        ("[loading]\ntare_kg = -1", "loading.tare_kg cannot be -1"),
        ("[loading]\nmax_kg = 0", "loading.max_kg cannot be 0. Give a number above 0, and at most 10000."),
        ("[loading]\nplates_kg = 5", "in square brackets"),
        ("[loading]\nplates_kg = [5, 0]", "plates_kg.1 cannot be 0. Give a number from 0.001 to 1000."),
        (f"[loading]\nplates_kg = {[1] * 61}", "at most 60 numbers"),
        ("[sensors]\nmarks_per_turn = 9", "Give a whole number from 1 to 8."),
        ("[sensors]\nmarks_per_turn = 1.5", "Write a whole number"),
        ('[loading]\ntype = "4-point"', '"four-point", "single-point" or "two-point"'),
        ("[motor]\nrated_rpm = 3.450", "motor.rated_rpm cannot be 3.45"),
        ("[motor]\nrelay = “active-low”", "straight quotes"),
        ('[sensors]\nguard = "false"', "true or false, with no quotes"),
        ("#" * 100_001, "over 100 kB"),
        (b"SQLite format 3\0\x10\0\x02\x02", "not a valid rig file"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_bad_file_gets_one_line_with_its_name_the_cause_and_the_remedy(tmp_path, text, said):
    with pytest.raises(InputError, match=re.escape(said)) as caught:
        load(tmp_path, text)
    assert "rig.toml" in str(caught.value)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("name", ["absent.toml", "."])
def test_no_file_points_to_init(tmp_path, name):
    with pytest.raises(InputError, match="`rotabend init`"):
        load_rig(tmp_path / name)


def test_a_saved_rig_reads_back_the_same(tmp_path):
    rig = load(tmp_path, TEXT)
    save_rig(rig, tmp_path / "copy.toml")
    assert load_rig(tmp_path / "copy.toml") == rig != Rig()


def arm_is_said_to_be_assumed(cli, path):
    plan = cli("plan", "--rig", path, "--diameter", 6, "--mass", 5, "--json").json
    by_check = "loading.arm_mm" in cli("check", "--rig", path, "--json").json["assumed"]
    assert any("arm is assumed" in warning for warning in plan["warnings"]) == by_check
    return by_check


def test_the_arm_that_init_writes_is_assumed_until_it_is_changed_or_confirmed(cli, tmp_path):
    path = tmp_path / "rig.toml"
    cli("init", path)
    written = path.read_text(encoding="utf-8")
    assert arm_is_said_to_be_assumed(cli, path)
    for old, new in (("arm_mm = 164.4", "arm_mm = 150"), ("arm_measured = false", "arm_measured = true")):
        path.write_text(written.replace(old, new), encoding="utf-8")
        assert not arm_is_said_to_be_assumed(cli, path)


WRITTEN_BY_0_1_0 = """\
type = "four-point"
arm_mm = 164.4
tare_kg = 0.0
max_kg = 30.0
plates_kg = []
min_diameter_mm = 1.5
max_diameter_mm = 13
diameter_uncertainty_mm = 0.01
arm_uncertainty_mm = 0.5
mass_uncertainty_kg = 0.01
"""


@pytest.mark.parametrize(
    ("loading", "assumed"),
    [
        ("", True),
        ("arm_mm = 164.4", False),
        ("arm_measured = true", False),
        ("arm_mm = 164.4\narm_measured = false", True),
        (WRITTEN_BY_0_1_0, True),
        (WRITTEN_BY_0_1_0.replace("164.4", "150"), False),
    ],
    ids=["no arm", "typed", "confirmed", "denied", "0.1.0", "0.1.0, edited"],
)
def test_whether_the_arm_is_assumed_survives_saving(cli, tmp_path, loading, assumed):
    rig = load(tmp_path, f"[loading]\n{loading}")
    assert rig.arm_is_assumed == arm_is_said_to_be_assumed(cli, tmp_path / "rig.toml") == assumed
    save_rig(rig, tmp_path / "copy.toml")
    assert load_rig(tmp_path / "copy.toml").arm_is_assumed == assumed


def test_init_writes_every_key_under_a_comment(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "rig.toml"
    assert cli("init", "--json").json == {"rig": str(path)}
    text = path.read_text(encoding="utf-8")
    assert load_rig(path) == Rig()
    assert tomllib.loads(text) == Rig().model_dump(exclude={"setup"})
    assert len(re.findall(r"^# .*\n\w+ = ", text, re.M)) == sum(
        map(len, Rig().model_dump(exclude={"setup"}).values())
    )


@pytest.mark.parametrize(
    ("name", "said"),
    [("mine.toml", "already exists"), (".", "already exists"), ("mine.toml/x", "Cannot write")],
)
def test_init_never_overwrites(cli, tmp_path, name, said):
    (tmp_path / "mine.toml").write_bytes(TEXT.encode())
    assert said in refusal(cli, tmp_path, "init", tmp_path / name, "--yes")


def test_the_manual_gives_every_key_with_its_default():
    manual = (Path(__file__).parents[1] / "docs" / "rig-file.md").read_text(encoding="utf-8")
    lines = re.findall(r"^## `(\[\w+\])`|^\| `(\w+)` \| `(.+?)` \|", manual, re.M)
    listed = tomllib.loads("\n".join(section or f"{key} = {value}" for section, key, value in lines))
    assert listed == Rig().model_dump()
