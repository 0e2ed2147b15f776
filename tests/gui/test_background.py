import gc
import os
import subprocess
import sys
import threading
from pathlib import Path

from PySide6.QtCore import QObject
from shiboken6 import delete

from rotabend.gui.background import Job, collect_garbage_on_this_thread, mailbox


def test_the_window_survives_thousands_of_rapid_zooms_and_closings(tmp_path):
    here = Path(__file__).parent
    done = subprocess.run(
        [sys.executable, "-X", "faulthandler", here / "hurried_user.py", tmp_path / "c.rotabend", "2653"],
        env=os.environ | {"PYTHONPATH": str(here.parent)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    assert done.stdout.split() == ["2600", "53", "219.0"]


def test_the_result_for_a_deleted_owner_is_dropped(qtbot):
    heard, go, owners = [], threading.Event(), [QObject(), QObject()]
    for number, owner in enumerate(owners):
        Job(owner).start(lambda number=number: go.wait() and number, heard.append, heard.append)
    delete(owners[0])
    threads = threading.active_count()
    go.set()
    qtbot.waitUntil(lambda: bool(heard) and threading.active_count() <= threads - 2)
    delivered = []
    mailbox().post(owners[1], lambda: delivered.append(True))  # it comes after both results
    qtbot.waitUntil(lambda: bool(delivered))
    assert heard == [1]


def test_cycles_made_by_a_worker_are_freed_on_the_window_s_thread(qtbot):
    freed_on, owner = set(), QObject()

    class Cycle:
        def __init__(self):
            self.itself = self

        def __del__(self):
            freed_on.add(threading.current_thread())

    gc.enable()
    collect_garbage_on_this_thread(owner)
    Job(owner).start(lambda: all(Cycle() for _ in range(10_000)), id, id)
    qtbot.waitUntil(lambda: bool(freed_on))
    assert freed_on == {threading.main_thread()}


def test_work_that_an_answer_asks_for_takes_the_place_of_older_work(qtbot):
    owner, heard = QObject(), []
    job = Job(owner)
    job.start(
        lambda: "first", lambda _: job.start(lambda: "newest", heard.append, heard.append), heard.append
    )
    job.start(lambda: "older", heard.append, heard.append)
    qtbot.waitUntil(lambda: not job.busy)
    assert heard == ["newest"]
