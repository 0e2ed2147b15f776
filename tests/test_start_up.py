import subprocess
import sys


def test_the_command_line_starts_without_the_slow_libraries():
    code = "import sys, rotabend.cli as cli, rotabend.campaign.store\n"
    code += "[*map(cli.load_command, cli.COMMANDS)]; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"numpy", "scipy", "matplotlib", "pydantic", "PySide6", "babel"} & set(loaded.split())
