"""`vaszgui FILE --view VIEW --export OUT`: a view written to a file, with no window and no display."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from PySide6.QtGui import QGuiApplication

import vasz
from vasz import Budget, InputError, ModelFile, Query
from vaszgui.export import files
from vaszgui.pictures.picture import ExportError

VIEWS = ("model", "net", "tree", "cover", "lasso")
_BAD_INPUT, _NOT_DECIDED = 2, 3

_application: QGuiApplication | None = None


def export_view(
    path: str | os.PathLike[str], view: str, out: str | os.PathLike[str], seconds: float | None = None
) -> int:
    """Returns the exit status: 0, 2 for bad input, or 3 if there is only part of the answer.

    `seconds` limits the analysis. What it has proved by then is written.
    """
    _start_qt()
    try:
        if view not in VIEWS:
            raise ExportError(f"There is no view '{view}': choose one of {', '.join(VIEWS)}")
        formats = files.PICTURE_FORMATS | files.TABLE_FORMATS if view == "cover" else files.DIAGRAM_FORMATS
        files.suffix_of(out, formats)
        file = vasz.load(Path(path))
        if view in ("model", "net"):
            caveat = (_model if view == "model" else _net)(file, Path(out))
        else:
            analyse = {"tree": _tree, "cover": _cover, "lasso": _lasso}[view]
            caveat = analyse(file, Path(out), Budget(seconds))
    except (InputError, ExportError) as error:
        print(error, file=sys.stderr)
        return _BAD_INPUT
    if caveat:
        print(caveat, file=sys.stderr)
    return _NOT_DECIDED if caveat else 0


def _start_qt() -> None:
    """Fonts need an application. On Windows and macOS the native platform has them and needs no display."""
    global _application
    if QGuiApplication.instance() is None:
        platform = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
        _application = QGuiApplication(["vaszgui", *platform])


def _model(file: ModelFile, out: Path) -> str:
    from vaszgui.pictures.model.autolayout import with_positions
    from vaszgui.pictures.model.picture import ModelPicture

    files.export_picture(ModelPicture(with_positions(file)), out)
    return ""


def _net(file: ModelFile, out: Path) -> str:
    from vaszgui.pictures.net.layout import with_positions
    from vaszgui.pictures.net.picture import NetPicture

    files.export_picture(NetPicture(with_positions(file)), out)
    return ""


def _tree(file: ModelFile, out: Path, budget: Budget) -> str:
    from vaszgui.pictures.tree.picture import TreePicture
    from vaszgui.views.tree import tree_text
    from vaszgui.worker import figure_jobs

    tree = figure_jobs.tree(file.model, "whole", budget=budget)
    reasons = figure_jobs.reasons(file.model, figure_jobs.blocked_tests(tree), budget=budget)
    files.export_picture(TreePicture(file.model, tree, reasons), out)
    return "" if tree.status == "exact" else tree_text.summary(tree)


def _cover(file: ModelFile, out: Path, budget: Budget) -> str:
    """The table, or for the formats of a picture the staircase at the state with most elements."""
    from vaszgui.pictures import staircase
    from vaszgui.views.cover import cover_text

    cover = vasz.cover(file.model, budget=budget)
    if out.suffix.lower() in files.TABLE_FORMATS:
        files.export_table(cover_text.basis_table(cover), out)
    elif view := staircase.best_view(cover):
        state, x, y = view
        corners = staircase.corners((element for element in cover.basis if element.state == state), x, y)
        files.export_picture(
            staircase.Staircase(staircase.thinned(corners), (x, y), staircase.title(cover, state)), out
        )
    elif cover.status == "exact":
        raise ExportError("The model has no counters to plot. Export its cover as .csv, .tex or .json.")
    return "" if cover.status == "exact" else cover_text.summary(cover)


def _lasso(file: ModelFile, out: Path, budget: Budget) -> str:
    """The lasso of the first saved query that has one, or else any infinite run."""
    from vaszgui.pictures import notation
    from vaszgui.pictures.run_outline import RunOutline
    from vaszgui.pictures.run_picture import RunPicture

    for query in (*(query for query in file.queries if query.command != "reach"), Query("terminates")):
        verdict = vasz.ask(file.model, query, budget=budget)
        if verdict.witness and verdict.witness.loop:
            files.export_picture(RunPicture(RunOutline(file.model, verdict.witness)), out)
            return ""
    if verdict.answer == "unknown":
        return f"No lasso was found: {notation.stopped(verdict.reason)}."
    raise ExportError("The model has no lasso: every run is finite.")
