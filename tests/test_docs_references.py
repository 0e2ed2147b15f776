"""Every command, flag, file and heading that the manual names exists."""

import re
from itertools import pairwise
from urllib.parse import unquote, urlsplit

import pytest

from manual import commands, each_page, tokens
from rotabend.cli import load_calculation, load_command
from rotabend.cli.commands import COMMANDS
from rotabend.cli.tasks import TASKS


def flags(name, calculation=""):
    command = load_calculation(calculation) or load_command(name)
    return {"-h", "--help"}.union(*(option.opts for option in command.params))


def unknown_words(text):
    for arguments, _ in commands(text):
        known = {"-h", "--help", "--version"}
        if arguments and arguments[0][0].islower():  # not a flag, nor a placeholder such as COMMAND
            if arguments[0] not in COMMANDS:
                yield arguments[0]
                continue
            known = flags(*arguments[: 2 if arguments[0] == "calc" else 1])
        named = (re.match(r"\[?(--?[a-z][\w-]*)", word) for word in arguments)
        yield from (flag[1] for flag in named if flag and flag[1] not in known)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_in_the_help_has_only_flags_that_exist(name):
    assert list(unknown_words(f"rotabend {name} {COMMANDS[name].example}")) == []


@pytest.mark.parametrize("name", TASKS)
def test_the_example_of_a_task_has_only_its_own_flags(name):
    for task in TASKS[name]:
        assert set(re.findall(r"--[a-z-]+", task.example)) <= set(task.flags.split()) <= flags(name)


def anchors(page):
    """As GitHub makes them from the headings."""
    found = []
    for opening, heading in pairwise(tokens(page)):
        if opening.type == "heading_open":
            text = "".join(part.content for part in heading.children)
            found.append(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-"))
    return {*found, *(f"{name}-{n}" for name in found for n in range(1, found.count(name)))}


def broken_links(page):
    for token in tokens(page):
        link = urlsplit(unquote(token.attrs.get("href") or token.attrs.get("src") or ""))
        target = page.parent / link.path if link.path else page
        if not link.scheme and not (
            target.exists() and (not link.fragment or link.fragment in anchors(target))
        ):
            yield link.geturl()


@pytest.mark.parametrize(
    ("text", "unknown"),
    [
        ("rotabend fit a.csv", ["fit"]),
        ("rotabend show F --specimen=A1 [--mass KG]  # --not-a-flag", ["--mass"]),
        ("cd lab && .venv\\Scripts\\rotabend demo --quick", ["--quick"]),
        ("$ rotabend ports \\\n --all | sort --reverse", ["--all"]),
    ],
)
def test_a_wrong_command_is_seen(text, unknown):
    assert list(unknown_words(text)) == unknown


def test_a_broken_link_is_seen(tmp_path):
    page = tmp_path / "a.md"
    page.write_text(
        "# The `rig`, once\n[a](#the-rig-once) [b](a.md#rig) ![c](c.png) [d](https://example.org)"
    )
    assert list(broken_links(page)) == ["a.md#rig", "c.png"]


@each_page
def test_commands_and_their_flags_exist(page):
    code = [token.content for token in tokens(page) if token.type in ("code_inline", "fence", "code_block")]
    assert [(text, word) for text in code for word in unknown_words(text)] == []


@each_page
def test_links_lead_somewhere(page):
    assert list(broken_links(page)) == []
