"""What the tensile and hardness tests found."""

from collections.abc import Iterator

from rotabend.language.message import say
from rotabend.report.document import Facts, Part, Text
from rotabend.report.source import Source
from rotabend.results.material import measured_rows
from rotabend.results.text import printable


def materials(source: Source) -> Iterator[Part]:
    if source.materials:
        yield Text(say("Tensile and hardness tests"), "section")
    for material in source.materials:
        yield Text(printable(material.name), "subsection")
        yield Facts(measured_rows({**material.tensile, **material.hardness}))
