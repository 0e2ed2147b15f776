"""A log in which several sensors take turns, brought down to the motor's rows, with the room beside them."""

from rotabend.errors import InputError
from rotabend.language.message import say
from rotabend.tables import advice
from rotabend.tables.columns import Columns
from rotabend.tables.description import RowAside
from rotabend.tables.layout import listed
from rotabend.tables.vocabulary import AMBIENT, MOTOR_WORDS, NAMES, words_of

_MOTOR_OR_TEMPERATURE = (MOTOR_WORDS, NAMES["temperature"][0])


def keep_one_sensor(columns: Columns) -> None:
    wanted = columns.reading.only.get("sensor")
    spellings: dict[str, str] = {}
    first = {
        cell: spellings.setdefault(cell.strip().casefold(), cell.strip())
        for cell in dict.fromkeys(columns["sensor"])
    }
    cells = [first[cell] for cell in columns["sensor"]]
    names = list(dict.fromkeys(cells))
    if wanted == "all" or (len(names) == 1 and wanted is None):
        return
    rooms = [name for name in names if AMBIENT.intersection(words_of(name))]
    others = [name for name in names if name not in rooms]
    if wanted is None:
        named = (
            [name for name in others if words.intersection(words_of(name))] for words in _MOTOR_OR_TEMPERATURE
        )
        motors = next(filter(None, named), others)
    else:
        motors = [name for name in names if name.casefold() == wanted.casefold()]
    if len(motors) != 1:
        raise InputError(
            say(
                "{path} has the readings of these sensors: {names}.",
                path=columns.path,
                names=listed(names) or "-",
            ),
            advice.remedy(
                say(
                    "Say which is on the motor, as with {option}.",
                    option=advice.only("sensor", (others or names)[0]),
                )
            ),
        )
    (motor,) = motors
    columns.note(say("The motor is {sensor!r} under {name}.", sensor=motor, name=columns.name("sensor")))
    if len(rooms) == 1 and rooms != motors and "ambient" not in columns:
        _room_beside(columns, cells, rooms[0])
    columns.set_aside(RowAside.NOT_CHOSEN, [row for row, cell in enumerate(cells) if cell != motor])


def _room_beside(columns: Columns, names: list[str], room: str) -> None:
    """Each row gets the room's reading of the same time, or else the last one before it in the file."""
    readings = list(zip(columns["time"], columns["temperature"], names, strict=True))
    at_time = {time: value for time, value, name in readings if name == room}
    units = set(columns["temperature unit"])
    if len(units) > 1:
        return
    cells, last = [], ""
    for time, value, name in readings:
        last = value if name == room else last
        cells.append(at_time.get(time, last))
    header = columns.layout.header
    columns.places["ambient"], columns.cells[len(header)] = len(header), cells
    header.append(" ".join(word for word in words_of(room) if word in AMBIENT))
