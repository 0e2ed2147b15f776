"""Making one of the page's downloads: its campaign, name and language on standard input, and itself out.

Viewers get no operator's name, note or event, since those can hold names and file paths.
"""

import json
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from rotabend.campaign.causes import Cause
from rotabend.campaign.columns import BLOCK_COLUMNS, SPECIMEN_COLUMNS
from rotabend.campaign.phrases import Form, phrase_list, plain_text
from rotabend.campaign.records import Ruling
from rotabend.campaign.run import Run
from rotabend.campaign.selection import select_points
from rotabend.campaign.store import Campaign
from rotabend.export import rows, text
from rotabend.language.language import Face, Language
from rotabend.language.message import say


def write_download(path: Path, out: Path, language: Language) -> None:
    with Campaign(path) as campaign:
        runs = [_for_viewers(run) for run in campaign.runs()]
    specimens = list(rows.specimen_rows(runs))
    if out.suffix == ".csv":
        text.write_csv(
            out, SPECIMEN_COLUMNS, specimens, text.Dialect(language, language.conventions.decimal == ",")
        )
    elif out.suffix == ".xlsx":
        from rotabend.export.result_sheets import add_result_sheets
        from rotabend.export.workbook import write_workbook

        tables = {
            "specimens": (SPECIMEN_COLUMNS, specimens),
            "blocks": (BLOCK_COLUMNS, list(rows.block_rows(runs))),
        }
        write_workbook(out, tables, language, partial(add_result_sheets, runs=runs, language=language))
    else:
        from rotabend.campaign.fits import fit_series
        from rotabend.results.figures import save_figure
        from rotabend.results.sn import report_of

        report = report_of(fit_series(select_points(runs)), say("this campaign"))
        save_figure(replace(report, log_log="log-log" in out.name).figure(language), out)


def _for_viewers(run: Run) -> Run:
    specimen = replace(run.specimen, operator="", notes="")
    return replace(run, specimen=specimen, rulings=tuple(map(_in_our_own_words, run.rulings)))


def _in_our_own_words(ruling: Ruling) -> Ruling:
    parts = [part for part in ruling.verdict.reason.parts() if part.code not in (Form.TEXT, Cause.IMPORTED)]
    return replace(ruling, verdict=replace(ruling.verdict, reason=phrase_list(parts or [plain_text("")])))


if __name__ == "__main__":
    campaign_path, name, code = json.load(sys.stdin)
    with TemporaryDirectory() as folder:
        write_download(Path(campaign_path), Path(folder, name), Language(code, Face.DOCUMENT))
        sys.stdout.buffer.write(Path(folder, name).read_bytes())
