from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.templatetags.local import local
from instruments.analysis import charts
from instruments.analysis.fields import FiguresField, NumberField, UnitField
from instruments.analysis.reports import Badge, Cell, Chart, Panel, Table
from instruments.analysis.tables import numbers_in
from instruments.analysis.tool import Example, Scale, Tool
from instruments.analysis.tools.single import InstrumentFields
from instruments.engine.accuracy import LEAST_STANDARD_RATIO, class_within
from labsite.metrology.errors import InputError, at
from labsite.metrology.figures import figure, in_full
from labsite.metrology.rounding import headed, limit_statement


@dataclass(frozen=True)
class LimitsAt:
    value: Decimal
    lower: Decimal | None
    upper: Decimal | None
    # The larger limit in per cent of the value, and of the range's larger end.
    relative: Decimal | None
    reduced: Decimal | None
    # The item's limit over the standard's; none where the standard does not reach.
    standard_ratio: Decimal | None
    standard_suits: bool | None


@dataclass(frozen=True)
class Limits:
    unit: str
    points: list[LimitsAt]


class PermissibleTool(InstrumentFields, Tool[Limits]):
    key = "permissible"
    title = _("Permissible error")
    summary = _("What a class or a data sheet's formula allows at each value, and whether a standard is good enough.")
    result_type = Limits
    examples = (
        Example(_("Class 2.5"), {"permissible_error": "class 2.5", "unit": "A", "high": "10", "values": "2; 5; 10"}),
        Example(
            _("Multimeter and calibrator"),
            {"permissible_error": "0.05 % of reading + 2 digits", "unit": "V", "high": "20", "resolution": "0.001"}
            | {"standard_error": "0.012 % of reading + 0.6 mV", "standard_high": "33"},
        ),
        Example(_("Class c/d"), {"permissible_error": "class 0.02/0.01", "unit": "V", "high": "10"}),
        Example(_("Weights"), {"permissible_error": "class E2", "unit": "g", "values": "1; 10; 100; 500; 1000"}),
    )

    values = FiguresField(
        label=_("At the values"), required=False, max_length=500, help_text=_("With ; between. Empty: over the range.")
    )
    standard_error = FiguresField(label=_("Permissible error of a standard"), required=False, max_length=200)
    standard_low = NumberField(_("Standard's range from"), required=False, initial="0")
    standard_high = NumberField(_("Standard's range to"), required=False)

    def compute(self) -> Limits:
        values, low, high = numbers_in("values", self.get("values")), self.get("low"), self.get("high")
        if not values and high is None:
            raise InputError("values", gettext("Give some values, or the ends of the range."))
        values = sorted(values or [low + (high - low) * step / 10 for step in range(11)])
        return Limits(self.get("unit"), [self.at_value(x) for x in values])

    def at_value(self, x: Decimal) -> LimitsAt:
        unit, low, high = self.get("unit"), self.get("low"), self.get("high")
        lower, upper = Scale.of(self).limits("permissible_error", self.get("permissible_error"), x)
        sizes = [abs(limit) for limit in (lower, upper) if limit is not None]
        end = None if high is None else max(abs(low), abs(high))
        relative, reduced = (100 * max(sizes) / whole if whole else None for whole in (abs(x), end))
        ratio = suits = None
        if text := self.get("standard_error"):
            ends = self.get("standard_low"), self.get("standard_high")
            if ends[1] is None:
                raise InputError("standard_high", gettext("Give the standard's range, which must cover the item's."))
            own, covers = Scale(unit, *ends).bound("standard_error", text, x), ends[0] <= x <= ends[1]
            half = sizes[0] if lower is None or upper is None else (upper - lower) / 2
            ratio, suits = half / own if covers and own else None, covers and half >= LEAST_STANDARD_RATIO * own
        return LimitsAt(x, lower, upper, relative, reduced, ratio, suits)

    def panels(self) -> list[Panel]:
        points, unit = self.result.points, self.result.unit
        headers = [headed(gettext("Value"), unit), gettext("Lower limit"), gettext("Upper limit")]
        headers += [gettext("Per cent of value"), gettext("Per cent of range")]
        rows: list[list[Cell]] = [
            [in_full(one.value), in_full(one.lower), in_full(one.upper), figure(one.relative), figure(one.reduced)]
            for one in points
        ]
        badge, text = None, ""
        if self.get("standard_error"):
            headers.append(gettext("Item's limit over standard's"))
            for row, one in zip(rows, points, strict=True):
                ratio = figure(one.standard_ratio, digits=3)
                row.append(Badge("good" if one.standard_suits else "bad", ratio))
            suits = all(one.standard_suits for one in points)
            badge = Badge("good", gettext("The standard suits")) if suits else Badge("bad", gettext("It does not suit"))
            text = gettext("A standard should cover each value, and be four to five times better there than the item.")
        xs, limits = [float(one.value) for one in points], [(one.lower, one.upper) for one in points]
        chart = Chart(gettext("The limits over the range"), lambda: charts.limits_chart(xs, limits, unit))
        return [Panel(gettext("Limits of the error"), "", badge, text, chart=chart, table=Table(headers, rows, 0))]


@dataclass(frozen=True)
class ClassChoice:
    allowed: Decimal
    allowed_reduced: Decimal
    accuracy_class: Decimal
    limit: Decimal
    standard_class: Decimal
    statement: str


class ClassTool(Tool[ClassChoice]):
    key = "class"
    title = _("Choosing a class")
    summary = _("The coarsest accuracy class that meets a requirement, and the class of a standard to check it with.")
    result_type = ClassChoice
    examples = (
        Example(
            _("Mains voltage"),
            {"required": "1 % of reading", "value": "220", "unit": "V", "high": "300", "reading": "230"},
        ),
    )

    required = FiguresField(label=_("Error allowed"), max_length=200, help_text=_("Such as 1 % of reading, or 2 V."))
    value = NumberField(_("At the value"))
    unit = UnitField(_("Unit"))
    low = NumberField(_("Range from"), required=False, initial="0")
    high = NumberField(_("Range to"))
    reading = NumberField(_("A reading to state"), required=False)

    def compute(self) -> ClassChoice:
        value, unit, low, high, reading = (self.get(name) for name in ("value", "unit", "low", "high", "reading"))
        if not (low < high and low <= value <= high):
            raise InputError("value", gettext("The value must lie within the range."))
        allowed = Scale.of(self).bound("required", self.get("required"), value)
        per_cent = Scale.of(self).bound("high", "class 1", value)
        with at("required"):
            chosen = class_within(allowed / per_cent)
        limit, standard = chosen * per_cent, class_within(chosen / LEAST_STANDARD_RATIO)
        text = limit_statement(value if reading is None else reading, limit, unit)
        return ClassChoice(allowed, allowed / per_cent, chosen, limit, standard, text)

    def panels(self) -> list[Panel]:
        found, unit = self.result, self.get("unit")
        facts = [
            (gettext("Error allowed"), figure(found.allowed, unit)),
            (gettext("Reduced to the range"), figure(found.allowed_reduced, "%")),
            (gettext("Limit of this class"), in_full(found.limit, unit)),
            (gettext("A reading is stated as"), local(found.statement)),
            (gettext("Class of a standard of the same range"), in_full(found.standard_class)),
        ]
        return [
            Panel(gettext("Result"), gettext("Class %(name)s") % {"name": in_full(found.accuracy_class)}, facts=facts)
        ]
