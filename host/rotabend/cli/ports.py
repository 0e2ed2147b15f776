"""`rotabend ports`: the boards that are plugged in."""

from typing import TYPE_CHECKING

from rotabend.cli.output import JsonFlag, YesFlag, finish, one_line, table
from rotabend.language.current import tr
from rotabend.language.message import say

if TYPE_CHECKING:
    from rotabend.device.ports import Port


def ports(as_json: JsonFlag = False, yes: YesFlag = False) -> None:
    """List the boards, and then the other serial ports. No port is opened."""
    from rotabend.device.ports import find_ports, no_board_remedy, unsupported_text

    found = find_ports()
    boards = [port for port in found if port.kind]
    others = [port for port in found if not port.kind]
    if boards:
        header = (
            say("Port"),
            say("Kind"),
            say("USB id"),
            say("Serial number"),
            say("Socket"),
            say("Description"),
        )
        text = table(header, map(_board_row, boards))
        for port in others:
            if port.unsupported:
                text += "\n" + one_line(unsupported_text(port))
    else:
        text = tr("No board found. {remedy} To try without one, use --port sim.", remedy=no_board_remedy())
    if others:
        names = ", ".join(port.device for port in others)
        text += "\n" + one_line(say("Other serial ports: {ports}", ports=names))
    result = {
        "ports": [vars(port) for port in boards],
        "other_ports": [vars(port) for port in others],
    }
    finish(text, result, as_json)


def _board_row(board: "Port") -> tuple[str, ...]:
    return (
        board.device,
        board.kind,
        f"{board.vid:04X}:{board.pid:04X}",
        board.serial_number or "-",
        board.location or "-",
        board.description,
    )
