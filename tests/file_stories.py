"""Random things that people do to a campaign's files, between runs and during them.

It needs only rotabend, so that it also runs on Windows: file_stories.py FOLDER FIRST_SEED LAST_SEED
"""

import io
import json
import math
import random
import shutil
import sqlite3
import sys
import time
from concurrent.futures import wait
from contextlib import closing, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from unittest import mock

from rotabend.campaign import backups, copies
from rotabend.campaign.records import Specimen
from rotabend.cli import main
from rotabend.cli.starting import check_campaign
from rotabend.control.connect import start_run
from rotabend.control.demo import DEMO_RIG
from rotabend.errors import InputError
from rotabend.recording import log_buffer
from rotabend.recording.load import Load

RUNS = 6
YEAR_S = 365 * 86_400
in_background = log_buffer._in_background


def at_once(write):
    outcome = in_background(write)
    wait([outcome])
    return outcome


def command(*line):
    """Its JSON, or None if it refuses."""
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(io.StringIO()):
        status = main([*map(str, line), "--json", "--yes"])
    return None if status else json.loads(printed.getvalue())


def lives_in(path):
    shown = command("show", path) or {"specimens": []}
    return {(each["specimen"], each["cycles"]) for each in shown["specimens"] if each["outcome"] == "failure"}


class Story:
    def __init__(self, folder, seed):
        self.random = random.Random(seed)
        self.folder = folder
        self.path = folder / "lab" / "tests.rotabend"
        self.names = [self.path]  # all that the person has used
        self.finished = set()
        self.done = []
        self.clock_error_s = 0
        self.path.parent.mkdir(parents=True)

    def tell(self):
        true_time = time.time
        with (
            mock.patch.object(time, "time", lambda: true_time() + self.clock_error_s),
            mock.patch.object(copies, "user_data_path", lambda *_, **__: self.folder / "data"),
            mock.patch.object(copies, "user_config_path", lambda *_, **__: self.folder / "config"),
            mock.patch.multiple(backups, RECENT=2, DAYS=1, MONTHS=1),  # so that a short story rotates them
            mock.patch.multiple(log_buffer, _SAVE_S=0.0, _in_background=at_once),
        ):
            for number in range(RUNS):
                for _ in range(self.random.randrange(3)):
                    self.meddle()
                self.run(f"S{number}", 300 + 10 * number)
            self.meddle()
            missing = self.finished - self.offered()
        assert not missing, (missing, self.done)

    def run(self, name, life):
        path = self.usable_path()
        earlier = lives_in(path)
        due = sorted(self.random.randrange(life) for _ in range(self.random.randrange(3)))

        def on_live(live):
            self.use(recorder.campaign.path)
            if due and live.cycles >= due[0]:
                due.pop(0)
                self.meddle()

        self.done.append(f"run {name}")
        with start_run(
            f"sim:life={life}", path, Specimen(name, 6), Load(DEMO_RIG, 6, 5, None), math.inf
        ) as recorder:
            recorder.record(on_live)
        self.done.append("end")
        self.use(recorder.campaign.path)
        self.finished.add((name, life))
        assert lives_in(self.path) == earlier | {(name, life)}, self.done
        with closing(sqlite3.connect(self.path)) as db:
            assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)], self.done
        backups.back_up(self.path)  # as the recorder's process does

    def usable_path(self):
        """A campaign that `run` refuses is restored, or else left for a new one."""
        for remedy in (self.restore, lambda: self.use(self.new_name(self.path.parent))):
            with suppress(InputError), redirect_stderr(io.StringIO()):
                check_campaign(self.path, yes=True)
                break
            remedy()
        return self.path

    def offered(self):
        files = set(self.names)
        for name in self.names:
            files |= {each["backup"] for each in command("backup", name, "--list")["backups"]}
        return set().union(*map(lives_in, files))

    def use(self, path):
        self.path = path
        self.names.append(path)

    def new_name(self, folder):
        return folder / f"name {self.random.getrandbits(24)}.rotabend"

    def meddle(self):
        acts = [self.rename, self.move, self.move_folder, self.delete, self.replace, self.overwrite]
        acts += [self.empty, self.damage, self.restore, self.set_clock, self.back_up]
        act = self.random.choice(acts)
        self.done.append(act.__name__)
        with suppress(OSError):  # the file may be gone already, and Windows does not move one that is open
            act()

    def rename(self):
        self.use(self.path.rename(self.new_name(self.path.parent)))

    def move(self):
        folder = self.new_name(self.folder).with_suffix("")
        folder.mkdir()
        self.use(self.path.rename(folder / self.path.name))

    def move_folder(self):
        self.use(self.path.parent.rename(self.new_name(self.folder).with_suffix("")) / self.path.name)

    def delete(self):
        self.path.unlink()

    def replace(self):
        for copy in self.any_copy():
            Path(shutil.copyfile(copy, self.folder / "dragged")).replace(self.path)

    def overwrite(self):
        for copy in self.any_copy():
            shutil.copyfile(copy, self.path)

    def empty(self):
        self.path.write_bytes(b"")

    def damage(self):
        with self.path.open("r+b") as file:
            file.seek(4096 * self.random.randrange(self.path.stat().st_size // 4096 + 1))
            file.write(self.random.randbytes(4096))

    def restore(self):
        source = [f"--from={copy}" for copy in self.any_copy() if self.random.random() < 0.5]
        command("backup", self.path, "--restore", *source)

    def set_clock(self):
        self.clock_error_s = self.random.uniform(-20, 20) * YEAR_S

    def back_up(self):
        for _ in range(3):
            command("backup", self.path)

    def any_copy(self):
        """One, or none if there are none."""
        found = sorted(copies.backup_files(), key=copies.number_of)
        return self.random.sample(found, min(len(found), 1))


if __name__ == "__main__":
    for each in range(int(sys.argv[2]), int(sys.argv[3]) + 1):
        Story(Path(sys.argv[1]).absolute() / str(each), each).tell()
    print("Nothing was lost.")
