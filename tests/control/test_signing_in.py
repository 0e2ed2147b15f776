"""A run through a sign-out. What Windows itself does is tried under Wine, in tests/windows."""

from contextlib import closing

import pytest

from rigs import Lab, kill_everything, rotabend
from rotabend.control import client, registry, sign_in
from rotabend.errors import RigError
from simavr.uno import SimulatedUno

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def _no_notes_of_other_tests(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


@pytest.mark.parametrize("board_loses_power", [False, True])
def test_the_next_sign_in_takes_the_run_up_and_starts_no_motor(tmp_path, board_loses_power):
    lab = Lab(tmp_path, "switch")
    with SimulatedUno(lab.rig, speed=2) as uno:
        with rotabend(lab.run_line(uno.port)) as process:
            lab.wait_for(lambda run: run.cycles > 50)
            kill_everything(process)
        if board_loses_power:
            uno.do("outage")
            uno.wait(3)
        assert sign_in.take_up_open_runs() == [lab.campaign]
        life = None if board_loses_power else uno.do("life").break_turn
        run = lab.wait_for(lambda run: run.verdict)
        assert uno.truth().motor_starts == 1
    if board_loses_power:
        assert run.outcome == "interrupted"
    else:
        assert (run.outcome, run.cycles) == ("failure", pytest.approx(life, abs=1))
    assert sign_in.take_up_open_runs() == []
    assert not list((tmp_path / "state").rglob("open runs/*"))


def test_a_recorder_of_an_administrator_is_named(monkeypatch):
    def deny(*_, **__):
        raise PermissionError(13, "Acesso negado")

    monkeypatch.setattr(client, "Client", deny)
    with closing(registry.Registration()) as entry, pytest.raises(RigError, match="administrator"):
        entry.publish(registry.Address("pipe", "key", "a"))
        client.running_recorders()
