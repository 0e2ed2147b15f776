from datetime import datetime

import pytest
from matplotlib.figure import Figure

from rotabend.errors import InputError
from rotabend.language.language import Language

EN, PT = Language("en"), Language("pt")
NOTES = [
    "Ø 6.35 mm, 1.5 kg",
    "see below; the guard was opened",
    "Bent. The board was reset, or lost its power. Sorry (twice). Again",
    "B is left out: it is invalid (board reset).",
    "two\nlines {0} \\1",
    *(f"x{(piece * 10_000)[:10_000]}" for piece in (". ", "1", "; ", " at 1 cycles: ", " is left out: (")),
]


@pytest.mark.parametrize("name", ["pt", " PT-br ", "pt_BR.UTF-8", "Portuguese", "PORTUGUÊS (Brasil)"])
def test_names_of_portuguese(name):
    assert Language.named(name) == PT


def test_names_of_english():
    assert {Language.named(name) for name in ("en", "en-GB", "English", "inglês")} == {EN}


@pytest.mark.parametrize("name", ["", "de", "../pt"])
def test_another_language_is_refused(name):
    with pytest.raises(InputError, match="choose en or pt"):
        Language.named(name)


def test_numbers_counts_and_dates():
    noon_s = datetime(2024, 3, 4, 12, 5).timestamp()
    assert (EN.number(1234.56, ".1f"), PT.number(1234.56, ".1f")) == ("1234.6", "1234,6")
    assert (EN.number(1234.5, ",.2f"), PT.number(1234.5, ",.2f")) == ("1 234.50", "1 234,50")
    assert EN.count(45836) == PT.count(45836) == "45 836"
    assert (EN.date(noon_s), PT.date(noon_s)) == ("2024-03-04 12:05", "04/03/2024 12:05")


@pytest.mark.parametrize(
    ("english", "portuguese"),
    [
        (
            "the speed rose by 3.5 rpm; at 900 cycles the speed rose by 4.0 rpm; board reset",
            "a rotação subiu 3,5 rpm; aos 900 ciclos, a rotação subiu 4,0 rpm; reinício da placa",
        ),
        (
            "the operator found the specimen whole; board reset: it lost its power: 1.5 V",
            "o operador encontrou o corpo de prova íntegro; "
            "reinício da placa: ela ficou sem alimentação: 1.5 V",
        ),
        (
            "A1.5 is left out: its run is not finished. No. 2 is left out: its run is not finished.",
            "A1.5 foi excluído: seu ensaio não terminou. No. 2 foi excluído: seu ensaio não terminou.",
        ),
        (
            "The load is on: the life counts from here. is left out: its run is not finished.",
            "The load is on: the life counts from here. foi excluído: seu ensaio não terminou.",
        ),
        (
            "Series 1.5 is left out: its run is not finished.",
            "Series 1.5 foi excluído: seu ensaio não terminou.",
        ),
        ("Series A. A blank outcome is a failure.", "Série A. A blank outcome is a failure."),
        (
            "A blank outcome is a failure. Who knows 1.5?",
            "Um resultado em branco é uma falha. Who knows 1.5?",
        ),
        ("-3.25 (95% interval -∞ to 1.5e+07)", "-3,25 (intervalo de 95%: -∞ a 1,5e+07)"),
        ("k = 9.5; TN = 1.25", "k = 9,5; TN = 1,25"),
        ("52.31 °C (95% interval 51.90 to 52.80 °C)", "52,31 °C (intervalo de 95%: 51,90 a 52,80 °C)"),
        ("imported from lote 1.5.csv", "importado de lote 1.5.csv"),
    ],
)
def test_texts(english, portuguese):
    assert PT.text(english) == portuguese
    assert EN.text(english) == english


@pytest.mark.parametrize("text", ["", "1.5", "1.5 mm (bent)", "board resets 1.5", "Bent: none", *NOTES[:2]])
def test_unknown_text_is_unchanged(text):
    assert PT.text(text) == text


@pytest.mark.parametrize("note", NOTES, ids=range(len(NOTES)))
def test_an_operators_note_stays_as_typed(note):
    reason, razao = f"ruled out by the operator: {note}", f"descartado pelo operador: {note}"
    assert PT.text(reason) == razao
    assert PT.text(f"A is left out: it is invalid ({reason}).") == f"A foi excluído: é inválido ({razao})."
    assert PT.text(f"Changed from failure at 5 to invalid at 5 ({reason}).") == (
        f"Alterado de falha aos 5 ciclos para inválido aos 5 ciclos ({razao})."
    )


def test_an_endless_list_of_reasons_is_not_followed_for_ever():
    assert PT.text("board reset; " * 2000).startswith("reinício da placa; reinício da placa; ")


def test_a_figure_is_translated_but_for_the_names_of_series():
    figure = Figure()
    axes = figure.add_subplot(xlabel="Time (min)", xscale="log", ylim=(0.5, 0.6))
    axes.plot([1.1, 1.6], [0.5, 0.6], label="Plateau, 52.3 °C")
    axes.plot([], [], label=" Plateau, 52.3 °C")
    legend = figure.legend()
    PT.figure(figure)
    figure.draw_without_rendering()
    assert axes.get_xlabel() == "Tempo (min)"
    assert [text.get_text() for text in legend.get_texts()] == ["Patamar: 52,3 °C", " Plateau, 52.3 °C"]
    assert "0,52" in [text.get_text() for text in axes.get_yticklabels()]
    assert any("1{,}2" in text.get_text() for text in axes.get_xticklabels(minor=True))
