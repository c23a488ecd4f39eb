"""The panel of queries, which are saved with the model, and of their answers and evidence."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

import vasz
from vasz import Cover, Dead, InputError, ModelFile, Query, edits
from vasz.formats.files import read_text
from vasz.formats.targets import parse_state
from vaszgui import settings
from vaszgui.document import Document
from vaszgui.views.panel import ResultPanel
from vaszgui.views.queries import verdict_text
from vaszgui.views.queries.answer_view import AnswerView
from vaszgui.views.queries.query_entry import QueryEntry
from vaszgui.views.queries.query_list import Outcome, QueryList, QueryModel, question
from vaszgui.views.queries.verdict_text import Answered
from vaszgui.views.reason.reason import Reason
from vaszgui.widgets import dialogs
from vaszgui.widgets.arrangement import Pair, column
from vaszgui.widgets.controls import action, menu_tool, row, tool
from vaszgui.worker import Engine, jobs


class QueryPanel(ResultPanel):
    """Once a query is answered, the reason for its answer is looked for in the background."""

    open_model = Signal(object)
    """A `ModelFile`: the reduction of Theorem 7.2."""
    skipped = Signal(object, str)
    """Why each of some properties of a file was not imported, and a title for that."""

    def __init__(self, document: Document, engine: Engine) -> None:
        super().__init__(document, engine)
        self._batch: list[Query] = []
        self.run_view = self._new_run_view()
        self.entry, self.model = QueryEntry(document), QueryModel()
        self.list = QueryList(self.model)
        self.entry.asked.connect(self.add)
        self.list.selectionModel().selectionChanged.connect(self._show_selected)
        self.list.doubleClicked.connect(self._edit)
        self.status.aborted.connect(self._aborted)
        self.status.cancel_button.clicked.connect(self._drop_waiting)
        document.changed.connect(self._sync)
        for what, source in (
            ("run or lasso", self.run_view.picture),
            ("chart", self.run_view.chart),
            ("steps", self.run_view.table),
        ):
            self._offer(what, source, lambda: self.run_view.outline is not None)
        self._offer("answers", self.model.table, lambda: bool(self.model.queries))
        self.answer = AnswerView(self.run_view, self._new_reason_view("query's"))
        asking = column(self.entry, self.list, self._buttons(), self.status, stretch=self.list)
        pair = Pair(asking, self.answer, (0.35, 0.27))
        column(pair, stretch=pair, into=self)
        self.clear()

    def _buttons(self) -> QWidget:
        self.run_action = action(self.list, "Run", lambda: self.run(self._selection()), "play", key="Return")
        self.run_all_action = action(self, "Run all", self.run_all, "run-all")
        self.edit_action = action(self.list, "Edit", self._edit, "edit", key="F2")
        self.remove_action = action(self.list, "Remove", self._remove, "delete", key="Del")
        self.expect_actions = {
            answer: action(self, f"Expect {answer or 'nothing'}", partial(self._expect, answer))
            for answer in ("yes", "no", None)
        }
        self.keep_action = action(self, "Expect this answer", self._expect_the_same)
        expecting = [self.keep_action, *self.expect_actions.values()]
        self.list.addActions(expecting)
        self.import_action = action(self, "Import queries (contest XML, LoLA)…", self._ask_file)
        self.never_action = action(self, "Check an automaton of bad runs (HOA)…", self._ask_automaton)
        self.reduction_action = action(
            self, "Open the reduction of Theorem 7.2 as a model…", self._ask_reduction
        )
        running = tool(self.run_action, with_text=True), tool(self.run_all_action, with_text=True)
        more = menu_tool("More", (self.import_action, self.never_action, self.reduction_action))
        ends = tool(self.edit_action), tool(self.remove_action), self._export_tool()
        return column(row(*running, menu_tool("Expect", expecting), more, None, *ends))

    def selected(self) -> Query | None:
        row = self._row()
        return None if row is None else self.model.queries[row]

    def select(self, row: int) -> None:
        self.list.setCurrentIndex(self.model.index(row, 0))

    def add(self, query: Query, replacing: Query | None = None) -> None:
        """Saves a query, unless it is there already, and runs it."""
        saved = list(self.document.file.queries)
        if replacing is not None and replacing in saved:
            saved[saved.index(replacing)] = query
        elif question(query) not in map(question, saved):
            saved.append(query)
        if self._save("Change query" if replacing else "Add query", saved):
            self.entry.clear()
            self.select([*map(question, saved)].index(question(query)))
            self.run(self._selection())

    def add_automaton(self, path: Path) -> None:
        """Asks that no run be accepted by the Büchi automaton in a HOA file, which the query then holds."""
        try:
            query = Query("never", read_text(path).strip(), name=path.name)
        except InputError as error:
            self.status.say(str(error), "bad")
            return
        older = (old for old in self.model.queries if (old.command, old.name) == ("never", path.name))
        self.add(query, next(older, None))

    def import_queries(self, path: Path) -> None:
        """Saves those properties of a file that can be asked, and are not there already."""
        file = self.document.file
        try:
            found = vasz.load_queries(path, file)
        except InputError as error:
            self.status.say(str(error), "bad")
            return
        new = [query for query in found.queries if query not in file.queries]
        if self._save("Import queries", [*file.queries, *new]):
            count = "1 query" if len(new) == 1 else f"{len(new):,} queries"
            self.status.say(
                f"Imported {count} from “{path.name}”." + " Run all answers them." * (len(new) > 1)
            )
            reasons = [f"{name}: {error.message}" for name, error in found.skipped]
            self.skipped.emit(reasons, f"Not all of “{path.name}” could be imported")

    def open_reduction(self, state: str) -> None:
        def opened(file: ModelFile) -> None:
            self._next()
            self.open_model.emit(file)

        self._ask("Building the reduction", opened, jobs.lasso_reduction, state)

    def run_all(self) -> None:
        if not self.model.queries:
            self.status.say("There are no queries yet. Type one above.", "warning")
        elif self.selected() is None:
            self.select(0)
        self.run(self.model.queries)

    def run(self, queries: Sequence[Query]) -> None:
        """Answers them one after another, after those already waiting."""
        idle = not self.model.waiting
        if idle:
            self._batch = []
        known = set(map(question, self.model.waiting))
        new = list({question(query): query for query in queries if question(query) not in known}.values())
        self.model.waiting += new
        self._batch += new
        if new and idle:
            self._next()
        self._refresh()

    def clear(self) -> None:
        self.status.abandon()
        self.status.say("")
        self._stop_looking()
        self.model.waiting, self.model.outcomes = [], {}
        self.entry.clear()
        self.model.set_queries([])
        self._sync()
        self._refresh()

    def _next(self) -> None:
        if self.model.waiting:
            place = f" {len(self._batch) - len(self.model.waiting) + 1} of {len(self._batch)}"
            doing = "Running query" + (place if len(self._batch) > 1 else "")
            self._ask(doing, self._answered, jobs.ask, self.model.waiting[0])
        else:
            self._summarise()
        self._refresh()

    def _answered(self, verdict: Answered) -> None:
        query, outcome = self.model.waiting.pop(0), Outcome(self.document.model, verdict)
        if (old := self.model.outcomes.get(question(query))) and old.reason:
            old.reason.abandon()
        self.model.outcomes[question(query)] = outcome
        if verdict.answer != "unknown" and not verdict.reason:
            outcome.reason = Reason(self.engine, outcome.model, verdict)
            outcome.reason.changed.connect(self._take_proofs)
            outcome.reason.look()
        if verdict.reason == "cancelled":
            self.model.waiting.clear()
        self._next()

    def _aborted(self, reason: str) -> None:
        if not self.model.waiting:
            return
        if reason:
            self.model.outcomes[question(self.model.waiting.pop(0))] = Outcome(
                self.document.model, error=reason
            )
            self._next()
        else:
            self.model.waiting.clear()
            self._refresh()

    def _drop_waiting(self) -> None:
        del self.model.waiting[1:]
        self._refresh()

    def _summarise(self) -> None:
        if len(self._batch) < 2:
            self.status.say("")
            return
        verdicts = [(query, self.model.verdict(query)) for query in self._batch]
        self.status.say(*verdict_text.tally(verdicts))

    def _outdate(self) -> None:
        self.model.waiting.clear()
        self._stop_looking()
        for outcome in self.model.outcomes.values():
            outcome.out_of_date = outcome.model != self.document.model
        stale = any(self.model.answer(query)[0] == "out of date" for query in self.model.queries)
        self.status.say("Out of date: the model has changed. Run the queries again." * stale, "warning")
        self._refresh()

    def _stop_looking(self) -> None:
        for outcome in self.model.outcomes.values():
            if outcome.reason:
                outcome.reason.abandon()

    def _take_proofs(self) -> None:
        """A proof may bring a better run: one for every n, in place of a sample."""
        for outcome in self.model.outcomes.values():
            if outcome.reason and not isinstance(outcome.reason.result, Cover):
                outcome.verdict = outcome.reason.result
        QTimer.singleShot(0, self, self._refresh)

    def _refresh(self) -> None:
        self.model.refresh(self.model.count)
        self._show_selected()

    def _show_selected(self) -> None:
        query = self.selected()
        outcome = self.model.outcomes.get(question(query)) if query else None
        self.out_of_date = bool(outcome and outcome.out_of_date)
        self.answer.show_outcome(query, outcome)
        if outcome and isinstance(outcome.verdict, Dead):
            self._light(set(outcome.verdict.states), set(outcome.verdict.transitions))
        elif self.run_view.outline is None:
            self.darken()
        self._update_actions()

    def _update_actions(self) -> None:
        super()._update_actions()
        query = self.selected()
        verdict = self.model.verdict(query) if query else None
        for needs_query in (self.run_action, self.remove_action):
            needs_query.setEnabled(query is not None)
        for answer, expect in self.expect_actions.items():
            expect.setEnabled(query is not None and (query.command != "bounds" or answer is None))
        self.keep_action.setEnabled(verdict is not None and verdict.answer != "unknown")
        for needs_model in (self.import_action, self.never_action):
            needs_model.setEnabled(bool(self.document.model.states) and not self.model.waiting)
        self.edit_action.setEnabled(query is not None and query.command != "never")
        self.run_all_action.setEnabled(bool(self.model.queries))
        self.reduction_action.setEnabled(bool(self.document.model.states) and not self.model.waiting)

    def _sync(self) -> None:
        """Follows the document's queries, keeping the selection where it was."""
        queries = list(self.document.file.queries)
        if queries != self.model.queries:
            row, selected = self._row(), self.selected()
            self.model.set_queries(queries)
            if row is not None and queries:
                self.select(queries.index(selected) if selected in queries else min(row, len(queries) - 1))
            self._show_selected()

    def _row(self) -> int | None:
        rows = self.list.selectionModel().selectedRows()
        return rows[0].row() if rows else None

    def _selection(self) -> list[Query]:
        return [query] if (query := self.selected()) else []

    def _save(self, description: str, queries: Sequence[Query]) -> bool:
        try:
            if tuple(queries) != self.document.file.queries:
                self.document.apply(description, edits.set_queries(self.document.file, tuple(queries)))
        except InputError as error:
            self.entry.error.say(error.message, "bad")
            return False
        return True

    def _replace_selected(self, description: str, replacement: list[Query]) -> None:
        if (row := self._row()) is not None:
            queries = self.model.queries
            self._save(description, [*queries[:row], *replacement, *queries[row + 1 :]])

    def _edit(self) -> None:
        if (query := self.selected()) and query.command != "never":
            self.entry.edit(query)

    def _remove(self) -> None:
        self._replace_selected("Remove query", [])

    def _expect(self, answer: str | None) -> None:
        self._replace_selected(
            "Expect an answer", [replace(query, expected=answer) for query in self._selection()]
        )

    def _expect_the_same(self) -> None:
        if (query := self.selected()) and (verdict := self.model.verdict(query)):
            self._expect(verdict.answer)

    def _ask_file(self) -> None:
        filters = "Properties (*.xml *.formula);;All files (*)"
        for path in dialogs.paths_to_open(self, "Import queries", settings.last_folder(), filters):
            self.import_queries(path)

    def _ask_automaton(self) -> None:
        path, _ = QFileDialog.getOpenFileName(
            self, "Büchi automaton of the bad runs", str(settings.last_folder()), "HOA (*.hoa);;All files (*)"
        )
        if path:
            self.add_automaton(Path(path))

    def _ask_reduction(self) -> None:
        model, query, place = self.document.model, self.selected(), 0
        if query and query.command == "repeated":
            with suppress(InputError):
                place = model.states.index(parse_state(query.argument, model))
        text = "The new model reaches its target exactly when this state can be visited infinitely often:"
        state, accepted = QInputDialog.getItem(self, "Theorem 7.2", text, model.states, place, False)
        if accepted:
            self.open_reduction(state)
