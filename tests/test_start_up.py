import subprocess
import sys


def test_the_command_line_starts_without_the_slow_libraries():
    code = "import sys, rotabend.cli, rotabend.campaign.store; [*map(rotabend.cli.load_command, rotabend.cli.COMMANDS)]; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "scipy", "matplotlib", "pydantic", "PySide6", "babel"} & set(loaded.split())
