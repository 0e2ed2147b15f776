import pytest


@pytest.fixture
def ask(cli, tmp_path, monkeypatch):
    """`ask("calc fit 30 H7/p6")` is that command's JSON."""
    monkeypatch.chdir(tmp_path)
    return lambda line, *more: cli(*line.split(), *more, "--json").json
