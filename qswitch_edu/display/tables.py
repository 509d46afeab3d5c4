"""Short tables, which read well in a terminal and in a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from .phrases import printable


def as_html(text: str) -> str:
    """Text that stays text: neither HTML nor, for Jupyter's MathJax, maths."""
    return escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


@dataclass(frozen=True, repr=False)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def __repr__(self) -> str:
        rows = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return printable("\n".join([self.title, *lines, *self.notes]))

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            inner = (f'<{tag} style="text-align:left">{as_html(cell)}</{tag}>' for cell in cells)
            return f"<tr>{''.join(inner)}</tr>"

        body = "".join(line("td", row) for row in self.rows)
        return (
            f"<p><b>{as_html(self.title)}</b></p>"
            '<table style="margin-left:0;font-size:inherit">'
            f"<thead>{line('th', self.header)}</thead><tbody>{body}</tbody></table>"
        ) + "".join(f"<p>{as_html(note)}</p>" for note in self.notes)


class Tabular:
    """A result that prints as its `table()`."""

    def table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()
