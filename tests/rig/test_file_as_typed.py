"""A rig file as a person types it."""

from rotabend.rig.file import load_rig


def test_its_words_are_read_in_any_case(tmp_path):
    (path := tmp_path / "rig.toml").write_text(
        '[Loading]\nType = "Single-Point"\nARM_MM = 120\n[sensors]\nguard = TRUE\n'
    )
    assert load_rig(path).sensors.guard
    assert (load_rig(path).loading.type, load_rig(path).loading.arm_mm) == ("single-point", 120)


def test_a_file_that_sets_nothing_draws_a_warning(tmp_path, cli):
    (path := tmp_path / "rig.toml").write_text("# my rig\n[loading]\n")
    assert "sets nothing" in cli("check", "--rig", path).stdout
    assert "sets nothing" in cli("plan", "--rig", path, "--diameter", 6, "--stress", 300).stderr
