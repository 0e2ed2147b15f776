"""The options that settle how a table is read, as a flag in the terminal and as a control in the window.

Put an option into a sentence, and pass that sentence through `remedy`.
"""

from collections.abc import Mapping, Sequence

from rotabend.language.message import Message, any_of, by_face, figures, say, say_in

# As in "the column of stress".
_ROLE_NAMES = {
    "stress": say_in("what a column holds", "stress"),
    "cycles": say_in("what a column holds", "cycles"),
    "outcome": say_in("what a column holds", "outcome"),
    "specimen": say_in("what a column holds", "specimen"),
    "series": say_in("what a column holds", "series"),
    "material": say_in("what a column holds", "material"),
    "diameter": say_in("what a column holds", "diameter"),
    "mass": say_in("what a column holds", "mass"),
    "operator": say_in("what a column holds", "operator"),
    "notes": say_in("what a column holds", "notes"),
    "simulated": say_in("what a column holds", "the simulated mark"),
    "count": say_in("what a column holds", "the number of specimens"),
    "ratio": say_in("what a column holds", "stress ratio"),
    "valid": say_in("what a column holds", "validity"),
    "sensor": say_in("what a column holds", "the sensor's name"),
    "force": say_in("what a column holds", "force"),
    "strain": say_in("what a column holds", "strain or extension"),
    "depth": say_in("what a column holds", "depth"),
    "hardness": say_in("what a column holds", "hardness"),
    "time": say_in("what a column holds", "time"),
    "date": say_in("what a column holds", "date"),
    "temperature": say_in("what a column holds", "temperature"),
    "ambient": say_in("what a column holds", "ambient temperature"),
    "motor": say_in("what a column holds", "motor state"),
}

# The words on the window's form, which reads results and no temperature logs.
COLUMN_LABELS = {
    "stress": say("Stress column"),
    "cycles": say("Cycles column"),
    "outcome": say("Outcome column"),
    "specimen": say("Specimen column"),
    "series": say("Series column"),
    "material": say("Material column"),
    "diameter": say("Diameter column"),
    "mass": say("Mass column"),
    "operator": say("Operator column"),
    "notes": say("Notes column"),
    "count": say("Count column"),
    "ratio": say("Ratio column"),
    "valid": say("Validity column"),
    "simulated": say("Simulated column"),
}
UNIT_LABELS = {
    "stress": say("Stress unit"),
    "cycles": say("Cycles unit"),
    "diameter": say("Diameter unit"),
    "mass": say("Mass unit"),
}
# And on the Workshop's forms.
ALL_COLUMN_LABELS = COLUMN_LABELS | {
    "force": say("Force column"),
    "strain": say("Strain column"),
    "depth": say("Depth column"),
    "hardness": say("Hardness column"),
}
ALL_UNIT_LABELS = UNIT_LABELS | {
    "force": say("Force unit"),
    "strain": say("Strain unit"),
    "depth": say("Depth unit"),
    "hardness": say("Hardness scale"),
}
RUNOUTS_LABEL, DECIMAL_LABEL, SHEET_LABEL = say("Run-outs"), say("Decimal mark"), say("Sheet")
RATIO_LABEL, ALL_ROWS = say("Only the ratio"), say_in("which stress ratios", "all")
AS_THE_FILE_SAYS = say("as the file says")
NO_COLUMN = say_in("which column", "none")
RUNOUT_CHOICES = {
    "longest": say_in("which lives are run-outs", "longest"),
    "none": say_in("which lives are run-outs", "none"),
}
DECIMAL_CHOICES = {"point": say_in("decimal mark", "point"), "comma": say_in("decimal mark", "comma")}
STRESS_KINDS = {
    "range": say_in("of a stress", "range"),
    "amplitude": say_in("of a stress", "amplitude"),
    "maximum": say_in("of a stress", "maximum"),
}

NUMBER_FOR_HEADER = by_face(terminal=say("HEADER may also be the column's number."))
FACTOR_FIRST = by_face(
    terminal=say('UNIT may have a factor before it, as in "0.1 C". For cycles, it may be 50.')
)


def remedy(sentence: Message) -> Message:
    """The reader of a document has no options, and so is not shown it."""
    return by_face(terminal=sentence, window=sentence)


def use(*options: Message) -> Message:
    # Translators: {options} are flags or controls, as in "Use --unit time=s or --unit time=min."
    return remedy(say("Use {options}.", options=any_of(options)))


def give_unit(role: str) -> Message:
    return remedy(say("Give its unit with {option}.", option=any_unit(role)))


def choose(option: Message) -> Message:
    return remedy(say("Choose one with {option}.", option=option))


def role_name(role: str) -> str:
    """An export's own columns have no other name than their header."""
    return _ROLE_NAMES.get(role, role)


def unit_name(name: str) -> str:
    """For a reader. Every other unit is a symbol."""
    return say_in("the unit", "inch") if name == "inch" else name


def column(role: str) -> Message:
    # Translators: translate only HEADER, which stands for a column's header or its number.
    return _option(say("--column {role}=HEADER", role=role), ALL_COLUMN_LABELS.get(role))


def columns_together(role: str, places: Sequence[int]) -> Message:
    numbers = "+".join(str(at + 1) for at in places)
    return _option(f"--column {role}={numbers}", ALL_COLUMN_LABELS.get(role), numbers)


def only(role: str, value: str) -> Message:
    flag = f'--only "{role}={value}"' if " " in value else f"--only {role}={value}"
    return _option(flag, RATIO_LABEL if role == "ratio" else None, ALL_ROWS if value == "all" else value)


def runout_mark(mark: str) -> Message:
    return _option(f"--runouts {mark}" if mark.isalnum() else f'--runouts "{mark}"', RUNOUTS_LABEL, mark)


def no_column(role: str) -> Message:
    return _option(f"--column {role}=none", ALL_COLUMN_LABELS.get(role), NO_COLUMN)


def any_unit(role: str) -> Message:
    # Translators: translate only UNIT.
    return _option(say("--unit {role}=UNIT", role=role), ALL_UNIT_LABELS.get(role))


def unit(role: str, name: str, typed: str = "") -> Message:
    """`typed` is another spelling, for a name that a shell would change."""
    return _option(f"--unit {role}={typed or name}", ALL_UNIT_LABELS.get(role), unit_name(name))


def stress_kind(unit_name: str, kind: str) -> Message:
    choice = figures("{unit} {kind}", unit=unit_name, kind=STRESS_KINDS[kind])
    return _option(f'--unit "stress={unit_name} {kind}"', UNIT_LABELS["stress"], choice)


def true_values(units: Mapping[str, str | None]) -> Message:
    """By role, each column's unit if it is known."""
    usual = {"stress": "MPa", "strain": "mm/mm"}
    flags = " ".join(f'--unit "{role}={name or usual[role]} true"' for role, name in units.items())
    return by_face(
        terminal=say("If they are true values, use {options}.", options=flags),
        # Translators: the table's reader must know the word for true: see vocabulary.py.
        window=say("If they are true values, write the word true in their headers."),
    )


def any_runouts() -> Message:
    # Translators: translate only VALUE.
    return _option(say("--runouts VALUE"), RUNOUTS_LABEL)


def runouts(choice: str) -> Message:
    return _option(f"--runouts {choice}", RUNOUTS_LABEL, RUNOUT_CHOICES[choice])


def decimal(mark: str) -> Message:
    return _option(f"--decimal {mark}", DECIMAL_LABEL, DECIMAL_CHOICES[mark])


def sheet() -> Message:
    return _option("--sheet", SHEET_LABEL)


def _option(flag: str, label: Message | None, choice: str = "") -> Message:
    """The flag stands in for a control that the window lacks."""
    if label is None:
        return by_face(terminal=flag, window=flag)
    if choice:
        return by_face(terminal=flag, window=figures("“{label}: {choice}”", label=label, choice=choice))
    return by_face(terminal=flag, window=figures("“{label}”", label=label))
