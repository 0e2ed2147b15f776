import pytest

from rotabend.campaign import store


@pytest.fixture(autouse=True)
def _patient_heartbeat(monkeypatch):
    """An open run counts as live, however slow the test."""
    monkeypatch.setattr(store, "FRESH_S", 1800)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "tests.rotabend"
