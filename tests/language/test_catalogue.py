"""Every sentence in the source has one translation, and is recognised as itself."""

import ast
import re
from collections import Counter
from pathlib import Path
from string import Formatter
from typing import get_args

import pytest
from rotabend.language.template import fields

import rotabend
from rotabend.campaign.causes import Outcome
from rotabend.language.catalogue import entries
from rotabend.language.language import Language

PAIRS = [pair for pairs in entries("pt").values() for pair in pairs.items()]
CATALOGUE = dict(PAIRS)
# What a field of each kind holds in English, and then in Portuguese.
SAMPLES = {
    "number": ("-1 234.5", "-1 234,5"),
    "word": ("TN", "TN"),
    "phrase": ("the speed rose by 2.5 rpm", "a rotação subiu 2,5 rpm"),
}


@pytest.fixture(scope="module")
def calls():
    sources = [path.read_text(encoding="utf-8") for path in Path(rotabend.__file__).parent.rglob("*.py")]
    nodes = [node for source in sources if "say(" in source for node in ast.walk(ast.parse(source))]
    return [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "say"]


def formats(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def filled(template, kinds, text, side):
    return "".join(
        literal + ("" if name is None else SAMPLES.get(kinds[name], (text, text))[side])
        for literal, name, _, _ in Formatter().parse(template)
    )


def test_each_template_is_a_literal_that_is_given_its_fields(calls):
    assert [ast.unparse(call) for call in calls if not isinstance(call.args[0], ast.Constant)] == []
    wrong = [call for call in calls if set(fields(call.args[0].value)) != {k.arg for k in call.keywords}]
    assert [ast.unparse(call) for call in wrong] == []


def test_each_template_is_translated_and_each_entry_is_used(calls):
    used = {call.args[0].value for call in calls} | set(get_args(Outcome))
    assert sorted(used - set(CATALOGUE)) == []
    assert sorted(set(CATALOGUE) - used) == []


def test_no_template_is_in_two_files():
    assert [english for english, times in Counter(english for english, _ in PAIRS).items() if times > 1] == []


def test_a_translation_has_the_same_fields():
    assert [english for english, translated in PAIRS if formats(english) != formats(translated)] == []


def test_no_translation_has_a_decimal_point():
    assert [translated for _, translated in PAIRS if re.search(r"\d\.\d", translated)] == []


@pytest.mark.parametrize("text", ["A1.5", "Aço {1045} nº. 2", "Room"])
def test_each_template_filled_in_gets_its_own_translation(text):
    wrong = {}
    for english, translated in PAIRS:
        kinds = fields(english)
        found = Language("pt").text(filled(english, kinds, text, 0))
        if found != filled(translated, kinds, text, 1):
            wrong[english] = found
    assert wrong == {}
