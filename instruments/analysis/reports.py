"""What an analysis shows, in a shape that both a page and a terminal can print. It needs no installed apps."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, is_dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from budgets.engine.results.plain_text import table
from labsite.metrology.errors import InputError
from labsite.metrology.figures import in_full, to_uncertainty
from labsite.metrology.rounding import Number

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Badge:
    state: str
    label: str

    def __str__(self) -> str:
        return self.label


Cell = str | Badge
VERDICT_TONES = {"pass": "good", "conditional_pass": "warning", "conditional_fail": "warning", "fail": "bad"}


@dataclass(frozen=True)
class Table:
    """Columns of figures follow the `text_columns`."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    text_columns: int = 1


@dataclass(frozen=True)
class Chart:
    description: str
    draw: Callable[[], "Axes"]

    @property
    def uri(self) -> str:
        from labsite.core.documents.charts import chart_uri

        return chart_uri(self.draw())


@dataclass(frozen=True)
class Panel:
    title: str
    headline: str = ""
    badge: Badge | None = None
    text: str = ""
    warnings: Sequence[str] = ()
    facts: Sequence[tuple[str, str]] = ()
    chart: Chart | None = None
    table: Table | None = None


def beside(value: Number, scatter: Number, unit: str = "") -> str:
    """A value with as many digits as its scatter makes worth reading."""
    return to_uncertainty(value, scatter / 10, unit) if scatter else in_full(value, unit)


def as_json(value: Any) -> Any:
    """Unrounded. A figure that overflowed is refused, so that none is ever shown."""
    if is_dataclass(value):
        return {field.name: as_json(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: as_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(each) for each in value]
    if isinstance(value, float | Decimal):
        if not math.isfinite(value):
            raise InputError("", _("These numbers are too large or too small to compute with."))
        return float(value)
    return value


class CommandReport(dict[str, Any]):
    """A command's JSON, with the panels that say the same to a person."""

    def __init__(self, result: Any, panels: Sequence[Panel]) -> None:
        super().__init__(as_json(result))
        self.panels = panels


def as_text(outcome: CommandReport) -> str:
    blocks = []
    for panel in outcome.panels:
        lines = [": ".join(filter(None, (panel.title, panel.headline, str(panel.badge or "")))), panel.text]
        lines += [f"  {label}: {value}" for label, value in panel.facts]
        if panel.table:
            rows = [[str(cell) for cell in row] for row in (panel.table.headers, *panel.table.rows)]
            lines += table(rows, panel.table.text_columns)
        lines += [_("Warning: %(text)s") % {"text": text} for text in panel.warnings]
        blocks.append("\n".join(filter(None, lines)))
    return "\n\n".join(blocks)
