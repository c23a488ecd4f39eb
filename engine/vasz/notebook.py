"""Models and covers as HTML tables, for Jupyter. Colours are left to the notebook's theme."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from vasz.formats.labels import format_action
from vasz.model import Model

if TYPE_CHECKING:
    from vasz.results import Cover

_MAX_ROWS = 100
_MAX_NAMES = 40
_MAX_COLUMNS = 16


def model_html(model: Model) -> str:
    start = [
        f"{name}{'≥' if name in model.free else '='}{model.start.get(name, 0)}"
        for name in model.counters
        if name in model.free or model.start.get(name)
    ]
    facts = [("States", _some(model.states)), ("Counters", _some(model.counters))]
    if model.initial is not None:
        facts.append(("Start", _some([model.initial, *start])))
    if model.tested is not None:
        facts.append(("Tested for zero", model.tested))
    summary = "<br/>".join(f"<b>{title}:</b> {_text(text)}" for title, text in facts)
    rows = [
        (str(i), model.label(i), t.source, t.target, format_action(t, model.counters))
        for i, t in enumerate(model.transitions[:_MAX_ROWS])
    ]
    table = _table(("#", "label", "from", "to", "action"), rows, len(model.transitions))
    return _frame(summary, table)


def cover_html(cover: Cover) -> str:
    counters, basis = cover.elements.counters, cover.basis
    size = f"{len(basis):,} maximal element{'' if len(basis) == 1 else 's'}"
    summary = f"<b>{'Exact' if cover.status == 'exact' else 'Partial'} cover</b>"
    summary += _text(f" where {cover.filter}: {size}" if cover.filter else f": {size}")
    if cover.status != "exact":
        why = f" ({cover.reason})" if cover.reason else ""
        summary += f"<br/>{_text(f'These are in the cover, but the analysis stopped early{why}.')}"
    first = basis[:_MAX_ROWS]
    if len(counters) <= _MAX_COLUMNS:
        heads, rows = ("state", *counters), [(e.state, *(str(e[name]) for name in counters)) for e in first]
    else:
        heads = ("state", "values other than 0")
        rows = [(e.state, _some([f"{name}={value}" for name, value in e.values.items()])) for e in first]
    return _frame(summary, _table(heads, rows, len(basis)))


def _frame(summary: str, table: str) -> str:
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{summary}</p>{table}</div>'


def _table(heads: Sequence[str], rows: Sequence[Sequence[str]], total: int) -> str:
    if not rows:
        return ""
    body = "".join(_row("td", row) for row in rows)
    more = f"<p>… and {total - len(rows):,} more</p>" if total > len(rows) else ""
    return f"<table><thead>{_row('th', heads)}</thead><tbody>{body}</tbody></table>{more}"


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{_text(c)}</{tag}>' for c in cells) + "</tr>"


def _some(names: Sequence[str]) -> str:
    more = f", … ({len(names):,} in all)" if len(names) > _MAX_NAMES else ""
    return ", ".join(names[:_MAX_NAMES]) + more if names else "none"


def _text(text: str) -> str:
    # JupyterLab pairs up dollar signs within an element, so each one stands alone.
    return escape(text).replace("$", "<span>$</span>")
