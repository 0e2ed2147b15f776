"""What an export leaves in its folder when it is killed, and when the campaign has lost a photo."""

import subprocess
import sys

import pytest

from campaigns import add_run, execute
from rotabend.export.folder import export_campaign

KILLED = """
import os, sys
from pathlib import Path
from rotabend.export.folder import export_campaign
replace, moves = Path.replace, []
def dying(source, target):
    moves.extend([target] * (source != target))
    if len(moves) == int(sys.argv[3]):
        os._exit(9)
    return replace(source, target)
Path.replace = dying
export_campaign(Path(sys.argv[1]), Path(sys.argv[2]))
"""


def names(folder):
    return {file.name for file in folder.iterdir()}


@pytest.mark.parametrize("rename", [1, 4])
def test_no_file_is_missing_the_folder_says_so_and_the_next_export_clears_up(tmp_path, rename):
    path = add_run(tmp_path / "c.rotabend")
    out = tmp_path / "out"
    export_campaign(path, out)
    whole = names(out)
    assert subprocess.run([sys.executable, "-c", KILLED, path, out, str(rename)], check=False).returncode == 9
    assert {name for name in names(out) if name[0] != "."} == whole | {"INCOMPLETE-EXPORT.txt"}
    export_campaign(path, out)
    assert names(out) == whole


def test_a_photo_that_was_removed_is_no_part_of_the_next_export(tmp_path):
    path = add_run(tmp_path / "c.rotabend")
    execute(path, "INSERT INTO photos VALUES (NULL, 1, 0, x'ffd8')")
    export_campaign(path, tmp_path / "out")
    execute(path, "DELETE FROM photos")
    export_campaign(path, tmp_path / "out")
    assert [name for name in names(tmp_path / "out") if "photo" in name] == ["photo-01-A1-1.jpg.old"]
