"""The whole window, when its campaign's file or its recorder is taken away."""

import os
import signal

import pytest

from campaigns import add_run, ids
from rigs import RIGS, recorder_pid
from rotabend.campaign import backups
from rotabend.gui.backups_dialog import BackupsDialog
from rotabend.gui.plots.log import LogPlots
from rotabend.rig.settings import changed
from rotabend.view.run import Action
from simavr.uno import SimulatedUno


@pytest.fixture
def path(tmp_path):
    path = add_run(tmp_path / "c.rotabend", "old")
    backups.back_up(path)
    return path


def shown_ids(user):
    workspace = user.window.workspace
    return workspace and [run.specimen.id for run in workspace.session.runs]


@pytest.mark.parametrize(
    ("content", "said"), [(b"spoilt" * 1000, "is damaged"), (b"", "is damaged"), (None, "no campaign at")]
)
def test_a_lost_campaign_is_offered_its_backup_and_not_begun_again(user, path, content, said):
    path.unlink()
    if content is not None:
        path.write_bytes(content)
    user.window.open_campaign(path, create=True)
    assert said in user.answer("Restore the backup")
    user.until(lambda: shown_ids(user) == ["old"])


def test_a_campaign_that_goes_while_it_is_open_is_offered_too(user, path):
    user.begin(path, "", RIGS["switch"])
    path.unlink()
    assert "with 1 specimen" in user.answer("Restore the backup")
    user.until(path.exists)


def test_a_campaign_that_is_renamed_while_it_is_open_is_followed(user, path):
    user.begin(path, "", RIGS["switch"])
    path.rename(path.with_name("new.rotabend"))
    user.until(lambda: user.window.windowTitle().startswith("new.rotabend") and user.session.readable)


def test_any_backup_can_be_chosen_and_the_loss_is_named_first(user, path, drive):
    backups.back_up(path)
    user.begin(add_run(path, "new"), "", RIGS["switch"])
    user.window.show_backups()
    dialog = user.sees(BackupsDialog)
    dialog.choose_folder(drive)
    user.until(lambda: dialog.list.topLevelItemCount() == 2)
    dialog.list.setCurrentItem(dialog.list.topLevelItem(1))
    user.click(dialog.restore)
    assert "does not have new" in user.answer("Restore the backup")
    user.until(lambda: shown_ids(user) == ["old"])
    assert ids(path.with_name("c-before-restore-1.rotabend")) == ["old", "new"]


def test_a_backup_opens_for_reading_and_offers_to_be_restored(user, path):
    user.begin(backups.back_up(path), "sim", RIGS["switch"])
    assert "can only be read" in user.answer("Only read it")
    assert not user.run_page.start_button.isEnabled()
    assert "read only" in user.window.windowTitle()


def test_the_window_goes_with_a_run_to_its_new_file(user, path):
    user.begin(path, "sim:life=1e9", RIGS["switch"])
    user.start("5")
    user.until(lambda: user.session.current.recording)
    path.unlink()
    banner = user.run_page.banner
    user.until(
        lambda: "c-rescued.rotabend" in banner.text.text() and "c-rescued" in user.window.windowTitle()
    )
    plots = user.run_page.findChild(LogPlots)
    user.until(lambda: plots.feed.path != path and plots.feed.whole.history.end_s)
    user.click(banner.buttons[Action.NOTED])
    user.until(banner.isHidden)
    user.click(user.workspace.stop)
    user.until(lambda: user.session.current.outcome == "stopped")
    assert shown_ids(user)[0] == "old"


def test_stop_reaches_the_board_past_a_frozen_recorder(user, path):
    with SimulatedUno(RIGS["switch"]) as uno:
        user.begin(path, uno.port, changed(RIGS["switch"], {("loading", "arm_mm"): 150}))
        user.start("5")
        user.until(lambda: user.session.current.recording and user.session.current.cycles > 50)
        os.kill(recorder_pid(), signal.SIGSTOP)
        user.until(lambda: "does not answer" in user.run_page.banner.headline.text())
        user.click(user.workspace.stop)
        verdict = user.until(lambda: user.session.current.verdict)
        assert (verdict.outcome, verdict.cycles) == ("stopped", uno.truth().turns)
