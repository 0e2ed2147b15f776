"""Making one of the page's downloads: its campaign, name and language on standard input, and itself out."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from rotabend.campaign.columns import BLOCK_COLUMNS, SPECIMEN_COLUMNS
from rotabend.export import rows, text
from rotabend.language.language import Face, Language
from rotabend.results.source import Source
from rotabend.web.results import source_for_viewers


def write_download(path: Path, out: Path, language: Language) -> None:
    """Write the table, the workbook or the plot of the campaign at `path`, by the ending of `out`."""
    source = source_for_viewers(path)
    specimens = list(rows.specimen_rows(source.runs))
    if out.suffix == ".csv":
        dialect = text.Dialect(language, language.conventions.decimal == ",")
        text.write_csv(out, SPECIMEN_COLUMNS, specimens, dialect)
    elif out.suffix == ".xlsx":
        from rotabend.export.folder import write_campaign_workbook

        tables: dict[str, tuple[Sequence[str], rows.Rows]] = {
            "specimens": (SPECIMEN_COLUMNS, specimens),
            "blocks": (BLOCK_COLUMNS, list(rows.block_rows(source.runs))),
        }
        write_campaign_workbook(out, tables, source, language)
    else:
        _write_plot(source, out, language)


def _write_plot(source: Source, out: Path, language: Language) -> None:
    from rotabend.results.figures import save_figure
    from rotabend.results.painting import figure_of
    from rotabend.results.sn import SN_CURVE

    (result,) = SN_CURVE.of(source)
    save_figure(figure_of(result, language, log_log="log-log" in out.name), out)


if __name__ == "__main__":
    campaign_path, name, code = json.load(sys.stdin)
    with TemporaryDirectory() as folder:
        write_download(Path(campaign_path), Path(folder, name), Language(code, Face.DOCUMENT))
        sys.stdout.buffer.write(Path(folder, name).read_bytes())
