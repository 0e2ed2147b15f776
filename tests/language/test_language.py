"""Choosing a language, and what a message becomes in it."""

import pickle
from datetime import datetime

import pytest

from rotabend.campaign.causes import Cause
from rotabend.campaign.phrases import Phrase, phrase_list, with_note
from rotabend.errors import InputError
from rotabend.language import catalogue
from rotabend.language.choice import chosen_code, code_named
from rotabend.language.current import speak
from rotabend.language.language import Face, Language
from rotabend.language.message import by_face, numbers_listed, say, say_plural, sentences
from rotabend.language.numbers import parse_count, parse_number
from rotabend.support.system import preferred_locales

EN, PT = Language("en"), Language("pt")


@pytest.mark.parametrize("name", ["pt", " PT-br ", "pt_BR.UTF-8", "Portuguese", "PORTUGUÊS (Brasil)"])
def test_names_of_portuguese(name):
    assert code_named(name) == "pt"


@pytest.mark.parametrize("name", ["", "de", "../pt"])
def test_another_language_is_refused(name):
    with pytest.raises(InputError, match="choose en or pt"):
        code_named(name)


@pytest.mark.parametrize(
    ("variables", "code"),
    [
        ({"LANG": "pt_BR.UTF-8"}, "pt"),
        ({"LANG": "pt_BR.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "es_AR.UTF-8"}, "en"),
        ({"LANG": "es_AR.UTF-8", "LANGUAGE": "es:pt_BR"}, "pt"),
        ({"LANG": "pt_BR.UTF-8", "ROTABEND_LANGUAGE": "en"}, "en"),
        ({"LANG": "en_US.UTF-8", "ROTABEND_LANGUAGE": "pt"}, "pt"),
    ],
)
def test_the_system_gives_the_default_and_the_variable_overrides_it(monkeypatch, variables, code):
    for name in ("LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "ROTABEND_LANGUAGE"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert chosen_code(preferred_locales()) == code


def test_numbers_counts_and_dates():
    noon_s = datetime(2024, 3, 4, 12, 5).timestamp()
    assert (EN.number(6.229), PT.number(6.229)) == ("6.229", "6,229")
    assert (EN.number(1234.5, ",.2f"), PT.number(1234.5, ",.2f")) == ("1 234.50", "1.234,50")
    assert (EN.count(500_000), PT.count(500_000)) == ("500 000", "500.000")
    assert (EN.date(noon_s), PT.date(noon_s)) == ("2024-03-04 12:05", "04/03/2024 12:05")
    assert PT.text(numbers_listed([0.5, 2])) == "0,5; 2"


def test_what_a_brazilian_types_is_read_as_meant():
    speak(PT)
    assert (parse_number("6,229"), parse_count("500.000")) == (6.229, 500_000)
    assert (parse_number("1.200", most=5000), parse_number("6.229")) == (1200, 6.229)


def test_a_message_is_english_until_it_is_worded_and_survives_a_pipe():
    reason = phrase_list([Phrase(Cause.SPEED_RISE, rise=3.5), Phrase(Cause.RESET)])
    assert reason == "the speed rose by 3.5 rpm; board reset"
    message = pickle.loads(
        pickle.dumps(say("{name} has been ruled invalid ({reason}).", name="A", reason=reason))
    )
    assert PT.text(message) == "A foi descartado (a rotação subiu 3,5 rpm; reinício da placa)."


@pytest.mark.parametrize(
    "own", ["Ø 6.35 mm, 1.5 kg", "the guard was opened", "Room", "two\nlines {0} \\1", "1.5"]
)
def test_a_users_text_is_never_rewritten(own):
    assert PT.text(own) == own
    assert PT.text(say("Series {name}", name=own)) == f"Série {own}"
    assert PT.text(with_note(Phrase(Cause.RULED_OUT), own)) == f"descartado pelo operador: {own}"


def test_plurals():
    worded = [
        PT.text(say_plural("There is {count} more warning.", "There are {count} more warnings.", n))
        for n in (1, 2)
    ]
    assert worded == ["Há mais 1 aviso.", "Há mais 2 avisos."]


def test_each_face_gets_its_own_advice():
    advice = sentences("Mend it.", by_face(terminal="Use the flag.", window="Press the button."))
    assert [Language("en", face).text(advice) for face in Face] == [
        "Mend it. Use the flag.",
        "Mend it. Press the button.",
        "Mend it.",
    ]


@pytest.mark.parametrize("cached", [b"", b"\xde\x12\x04\x95 damaged"])
def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch, cached):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    catalogue.translations.__wrapped__("pt")
    (file,) = tmp_path.glob("rotabend/*.mo")
    file.write_bytes(cached)
    assert catalogue.translations.__wrapped__("pt").gettext("Specimen") == "Corpo de prova"
