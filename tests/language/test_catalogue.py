"""Every text in the source has a translation in every language, and each translation fits its text."""

import ast
import re
from collections import Counter
from string import Formatter

import pytest

from catalogues import KEYWORDS, PACKAGE, forms, read, source_messages
from rotabend.language.catalogue import FOLDER
from rotabend.tables.vocabulary import meaning

_MNEMONIC = r"&\w"


@pytest.fixture(scope="module", params=sorted(path.name for path in FOLDER.glob("*.po")))
def messages(request):
    return [message for message in read(FOLDER / request.param) if message.id]


@pytest.fixture(scope="module")
def calls():
    sources = [path for path in PACKAGE.rglob("*.py") if path.name != "current.py"]  # where `tr` calls `say`
    nodes = [node for path in sources for node in ast.walk(ast.parse(path.read_bytes()))]
    return [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") in KEYWORDS]


def fields(template):
    return {field[1:] for field in Formatter().parse(template) if field[1] is not None}


def templates(call):
    return call.args[: 2 if call.func.id in ("say_in", "say_plural") else 1]


@pytest.mark.slow
def test_each_template_is_a_literal_so_that_it_can_be_found(calls):
    hidden = [call for call in calls if not all(isinstance(each, ast.Constant) for each in templates(call))]
    assert len(calls) > 1000
    assert list(map(ast.unparse, hidden)) == []


def test_babel_finds_each_template(calls):
    """It does not look inside an f-string."""
    found = {form for message in source_messages() for form in forms(message.id)}
    assert {templates(call)[-1].value for call in calls} - found == set()


def test_each_template_is_given_its_fields(calls):
    wrong = []
    for call in calls:
        given = {keyword.arg for keyword in call.keywords}
        needed = {name for name, _, _ in fields(templates(call)[-1].value)}
        if call.func.id == "say_plural":
            given, needed = given | {"count"}, needed | {"count"}
        if call.func.id != "template" and None not in given and given != needed:
            wrong.append(ast.unparse(call))
    assert wrong == []


def test_no_translation_is_missing_and_none_is_left_over(messages):
    """If this fails, run `make translations`, and translate what is new."""
    needed = {(message.context, message.id) for message in source_messages() if message.id}
    done = {(each.context, each.id) for each in messages if all(forms(each.string)) and not each.fuzzy}
    assert (needed - done, done - needed) == (set(), set())


def test_a_translation_has_the_fields_of_its_text(messages):
    wrong = [
        each.id
        for each in messages
        for text in forms(each.string)
        if fields(text) != fields(forms(each.id)[-1])
    ]
    assert wrong == []


@pytest.mark.parametrize("kept", [r"(?<!\w)--[a-z-]+", r"`rotabend [a-z]+", r"\*\.\w+", r"\b[AD]\d\b"])
def test_flags_commands_file_types_and_pins_are_not_translated(messages, kept):
    wrong = [
        each.id
        for each in messages
        if set(re.findall(kept, forms(each.id)[0])) != set(re.findall(kept, forms(each.string)[0]))
    ]
    assert wrong == []


def test_a_control_keeps_its_mnemonic(messages):
    def count(text):
        return len(re.findall(_MNEMONIC, forms(text)[0]))

    assert [each.id for each in messages if count(each.id) != count(each.string)] == []


def test_a_control_that_is_named_in_advice_exists(messages):
    controls = {re.sub(r"&|…| \(.*\)", "", each.string) for each in messages if not each.pluralizable}
    named = {name for each in messages for name in re.findall(r"“([^{]*?)”", forms(each.string)[0])}
    assert named - controls == set()


@pytest.mark.parametrize("context", ["column", "event", "sheet"])
def test_the_words_of_an_export_can_be_told_apart(messages, context):
    words = Counter(each.string.casefold() for each in messages if each.context == context)
    assert max(words.values()) == 1
    assert context == "sheet" or not any(" " in word for word in words)


def test_the_table_reader_knows_the_portuguese_outcomes():
    outcomes = [each for each in read(FOLDER / "pt.po") if each.context == "outcome" and each.id.islower()]
    assert {each.id: meaning(each.string) for each in outcomes} == {each.id: each.id for each in outcomes}
