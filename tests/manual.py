"""The manual's pages, and the code blocks and commands in them."""

import re
import shlex
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[1]
_PATTERNS = ("README.md", "LEIAME.md", "docs/*.md", "hardware/README.md", "host/rotabend/manual/*.md")
PAGES = [page for pattern in _PATTERNS for page in sorted(ROOT.glob(pattern))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def tokens(page):
    """The page's blocks, each followed by what is inside it."""
    blocks = MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))
    return [token for block in blocks for token in (block, *(block.children or ()))]


def commands(text):
    """Each `rotabend` command in shell text: its arguments, and whether a `||` expects it to fail."""
    for line in text.replace("\\\n", " ").splitlines():
        if not re.search(r"(^|[;&|] *|^\$ )(\S*[/\\])?rotabend ", line.strip()):
            continue
        words = shlex.shlex(re.sub(r"\S*\\rotabend ", "rotabend ", line), posix=True, punctuation_chars="&|;")
        words.whitespace_split = True
        command = []
        for word in (*words, ";"):
            if word.strip("&|;"):
                command += [word] if command or word != "$" else []
                continue
            if command and Path(command[0]).name == "rotabend":
                yield command[1:], word == "||"
            command = []
