import pytest

from rotabend.campaign import schema


@pytest.fixture(autouse=True)
def _patient_heartbeat(monkeypatch):
    """An open run counts as being recorded, however slow the test, until it is abandoned."""
    monkeypatch.setattr(schema, "HEARTBEAT_TIMEOUT_S", 1800)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tests.rotabend"
