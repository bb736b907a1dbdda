"""The first rows of a table as HTML, for a notebook."""

from __future__ import annotations

from collections.abc import Sequence

from .._base.display import counted, label_text
from .._objects.frame_export import Table

_NOTEBOOK_ROWS = 10


def html_table(headline: str, table: Table) -> str:
    from html import escape

    def row(tag: str, values: Sequence[object]) -> str:
        # Notebooks typeset text between dollar signs, unless the signs are in separate elements.
        cells = (escape(text).replace("$", "<span>$</span>") for text in map(_cell, values))
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

    total = len(next(iter(table.values()), ()))
    first = zip(*(column[:_NOTEBOOK_ROWS] for column in table.values()), strict=True)
    body = "".join(row("td", values) for values in first)
    rest = total - _NOTEBOOK_ROWS
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(headline)}</p>'
        f"<table><thead>{row('th', list(table))}</thead><tbody>{body}</tbody></table>"
        + (f"<p>... and {counted(rest, 'more row')}</p>" if rest > 0 else "")
        + "</div>"
    )


def _cell(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else label_text(value, width=100)
