"""One known series, written in random combinations of the forms that labs keep."""

import random
from itertools import zip_longest

import pytest

from rotabend import InputError
from rotabend.tables.read import read_sn_table

LEVELS = {
    400: [52_000, 71_000],
    350: [153_000, 224_000, 190_000],
    300: [910_000, 1_430_000, None],
    280: [2_050_000, None, None],
}
LIMIT = 10_000_000
TRUTH = sorted((stress, life or LIMIT, life is None) for stress, lives in LEVELS.items() for life in lives)
# A header, what the amplitude in MPa is multiplied by, and a title.
STRESSES = [
    ("Stress (MPa)", 1, ""),
    ("Tensão", 1, "Aço 1045, lote 4"),
    ("Fatigue stress (ksi)", 1 / 6.894757, ""),
    ("Double amplitude (MPa)", 2, ""),
    ("Max stress (MPa)", 2 / 0.9, "R = 0.1"),
    ("Stress", 1 / 6.894757, "Stresses in ksi"),
]
LIVES = [("Cycles", 1, ""), ("Ciclos (x1000)", 1e-3, ""), ("Life", 1e-3, "Lives in thousands of cycles")]
# A header, and its marks for a failure and a run-out.
OUTCOMES = [
    ("Result", "Fail", "Pass"),
    ("Resultado", "rompeu", "não rompeu"),
    ("Result", "×", "○"),
    ("Result (o = failure / x = run-out)", "o", "x"),
    ("Bemerkung", "", "DL"),
    ("runout", "0", "1"),
    ("censored", "1", "0"),
    ("Status", "1", "0"),
]
AMBIGUOUS = {
    "Stresses in ksi": "mentions ksi",
    "censored": "inverted",
    "Status": "whether the specimen broke",
}


def in_rows(pick, stress, life, names):
    name, broke, lasted = pick.choice(OUTCOMES)
    counted, ticked, once, numbered = (pick.random() < 0.3 for _ in range(4))
    rows = [["n"] * numbered + names + (["Bruch", "kein Bruch"] if ticked else [name]) + ["Qty"] * counted]
    for level, lives in LEVELS.items():
        for at, each in enumerate(dict.fromkeys(lives) if counted else lives):
            marks = (["x", ""] if each else ["", "x"]) if ticked else [broke if each else lasted]
            first = [str(len(rows))] * numbered + ["" if once and at else stress(level), life(each or LIMIT)]
            rows.append(first + marks + [str(lives.count(each))] * counted)
    return rows


def marked(pick, life):
    form = pick.choice([">{}", "{}*", "{} (run-out)", "{}→"])
    return (lambda each: life(each) if each else form.format(life(LIMIT))), [["* run-out"]] * ("*" in form)


def across(pick, stress, life, names):
    cell, footnote = marked(pick, life)
    header = [
        names[0],
        *(names[1].replace(" ", f" {n} ") if " " in names[1] else f"{names[1]} {n}" for n in "123"),
    ]
    return [header, *([stress(level), *map(cell, lives)] for level, lives in LEVELS.items()), *footnote]


def by_level(pick, stress, life, names):
    cell, footnote = marked(pick, life)
    columns = [[stress(level), *map(cell, lives)] for level, lives in LEVELS.items()]
    labels = [names[0], *(f"{names[1]} {n}" for n in "123")]
    return [*map(list, zip_longest(labels, *columns, fillvalue="")), *footnote]


def side_by_side(pick, stress, life, names):
    left, right = ([[stress(s), life(n)] for s, n, unbroken in TRUTH if unbroken == kind] for kind in (0, 1))
    gap = [""] * pick.randrange(2)
    rows = [a + gap + b for a, b in zip_longest(left, right, fillvalue=["", ""])]
    return [["Failures", "", *gap, "Run-outs", ""], names + gap + names, *rows]


def table(pick):
    (stress_name, stress_times, title), (life_name, life_times, subtitle) = map(
        pick.choice, (STRESSES, LIVES)
    )
    delimiter, mark = pick.choice([(";", ","), ("\t", ","), (";", "."), (",", ".")])
    rows = pick.choice([in_rows, in_rows, across, by_level, side_by_side])(
        pick,
        lambda level: f"{level * stress_times:.2f}".replace(".", mark),
        lambda life: f"{life * life_times:.0f}",
        [stress_name, life_name],
    )
    rows = [[each] for each in (title, subtitle) if each] + rows
    width = max(map(len, rows)) * pick.randrange(2)
    return "".join(delimiter.join(row + [""] * (width - len(row))) + "\n" for row in rows)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_the_answer_is_right_or_the_message_names_the_ambiguity(seed, tmp_path):
    pick, path = random.Random(seed), tmp_path / "table.csv"
    for _ in range(100):
        path.write_text(text := table(pick), encoding=pick.choice(["utf-8", "utf-8-sig", "utf-16"]))
        causes = [cause for trigger, cause in AMBIGUOUS.items() if trigger in text]
        try:
            read = sorted((round(p.stress_mpa), p.cycles, p.runout) for p in read_sn_table(path).points)
        except InputError as refusal:
            read = str(refusal)
        assert any(cause in read for cause in causes) if causes else read == TRUTH, f"{text}{read}"


def made_up_word(pick):
    return "".join(pick.choice("qxzwjk") + pick.choice("aeiou") for _ in range(3))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_a_word_in_no_vocabulary_is_named_and_never_changes_the_numbers(seed, tmp_path):
    """The word may stand for any multiplier, so a reading that does not name it is a silent misread."""
    pick, path = random.Random(seed), tmp_path / "table.csv"
    for _ in range(150):
        text, word = table(pick), made_up_word(pick)
        if any(trigger in text for trigger in AMBIGUOUS):
            continue
        names = [name for name in ("Stress", "stress", "Tensão", "Cycles", "Ciclos", "Life") if name in text]
        name = pick.choice(names)
        if pick.random() < 0.3:
            text = f"{name} {word}\n{text}"
        else:
            text = text.replace(name, pick.choice([f"{name} {word}", f"{word} {name}", f"{name} [{word}]"]))
        path.write_text(text, encoding="utf-8")
        try:
            read = read_sn_table(path)
        except InputError as refusal:
            said = str(refusal)
        else:
            said = " ".join(read.warnings)
            assert len(read.points) == len(TRUTH), text
        assert word in said, f"{text}{said}"
