"""What the reader of tables says: in the made-up language, and to each face."""

import re
from pathlib import Path

import pytest

from pseudo_language import bypasses
from rotabend.errors import InputError
from rotabend.language.language import Face, Language
from rotabend.language.message import explain
from rotabend.tables.cells import read_columns
from rotabend.tables.layout import Shape
from rotabend.tables.options import TableOptions
from rotabend.tables.quantities import flags
from rotabend.tables.results import SN, read_results
from rotabend.tables.times import minutes

LOG = Shape(("time", "temperature"), (), 100, is_log=True)
# The values of flags, and the names of units.
TYPED = r"--\w+ \"?(\w+=)?\w*( \w+\")?|kgf|lbf|daN|kPa|inch"

# Each is a file's text, and any options. All of them give a refusal or a warning.
RESULTS = [
    ("", {}),
    ("\0x\0\0\0\1\2", {}),
    ("PK\3\4", {}),
    ("SQLite format 3\0", {}),
    ("a,b\n1,2", {}),
    ("S,N\n", {}),
    ("S,N\n300,1000", {"sheet": "1"}),
    ("S,N\n300,1000", {"columns": {"outcome": "q"}}),
    ("S,N\n300,1000", {"units": {"stress": "q"}}),
    ("S,N\n300,1000", {"runouts": "1"}),
    ("S,S,N\n300,300,1000", {}),
    ("S,N\n300,1000\n310,1x", {}),
    ("S,N\n300,1000\n-1,1000", {}),
    ("S,N,RO\n300,1000,0\n310,,0", {}),
    ("S,N\n300,45.836\n310,1000", {}),
    ("S (MPa),N\n300.5,45.5", {}),
    ("S,N\n300,1000,5,5\n", {}),
    ('S,N\n300,1000\n"310"x,100', {}),
    ("S,N\n300,1000\nN,S\n1,2", {}),
    ("S (q),N\n300,1000", {}),
    ("S (kN),N\n3,1000", {}),
    ("stress amplitude range,N\n300,1000", {}),
    ("ksi\nS,N\n30,1000", {}),
    ("carga,N\n30,1000", {}),
    ("S,N\n30000.5,1000", {}),
    ("S,N\n300,1000\n310,1000", {}),
    ("S,N,q\n300,1000,0\n310,2000,1", {}),
    ("S,N,status\n300,1000,q", {}),
    ("S,N,status\n300,>1000,failure", {}),
    ("S,N,status\n300,1000,0\n310,2000,\n320,500,2", {"runouts": "0"}),
    ("S,N,status,obs\n300,1000,failure,garra\ntotal,,,", {}),
    ("S,N\n300,1000\n" + "total,\n" * 12, {}),
    ("S,300,310\nN,2000,1000", {}),
    ("S,N,simulated\n300,1000,q", {}),
]
LOGS = [
    ("t,T\n1,20", {}),
    ("t,T\n10:00,20", {}),
    ("t,T\n10:00:00,20\n1x,21", {}),
    ("t,T\n01/02/2024 10:00,20\n1x,21", {}),
    ("t,T\n31/31/2024 10:00,20", {}),
    ("t (s),T\n" + "1,20\n" * 101, {}),
]
CASES = [(SN, *case) for case in RESULTS] + [(LOG, *case) for case in LOGS]


@pytest.fixture(params=CASES, ids=lambda case: ascii(case[1:])[:50])
def said(request, tmp_path, monkeypatch):
    """Every message about one table."""
    shape, text, options = request.param
    monkeypatch.chdir(tmp_path)
    path = Path("t")
    path.write_text(text, encoding="utf-8")
    try:
        if shape is LOG:
            minutes(read_columns(path, shape, TableOptions(**options)))
            pytest.fail("the log was not refused")
        columns = read_results(path, shape, TableOptions(**options)).columns
        flags(columns, "simulated")
    except InputError as error:
        return [explain(error)]
    assert columns.description.warnings
    return [columns.description.text, *columns.description.warnings]


@pytest.mark.parametrize("face", Face)
def test_no_english_is_left(said, pseudo, face):
    text = " ".join(map(Language(pseudo.code, face).text, said))
    assert bypasses(re.sub(rf"(?<!\w)'.*?'|{TYPED}", " ", text)) == []


def test_a_document_gets_whole_sentences_and_no_option(said):
    for text in map(Language("en", Face.DOCUMENT).text, said):
        assert text.endswith(".")
        assert not re.search(r"--\w|`|“|HEADER|  ", text)


def test_the_window_names_its_controls_and_no_flag(said):
    for message in said:
        text = Language("en", Face.WINDOW).text(message)
        if "--unit time" not in message:  # the window reads no temperature log
            assert not re.search(r"--\w|`|HEADER", text)
            assert ("“" in text) == ("--" in message)
