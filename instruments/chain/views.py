"""The Traceability and Drift tabs."""

from datetime import date
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.chain.drawing import draw
from instruments.chain.drift import RowDrift, drift_of
from instruments.chain.graph import Chain, chain_of, chain_on
from instruments.chain.weighed_links import as_weighed
from instruments.doubts.asking import doubts_about, doubts_about_instrument
from instruments.doubts.doubt import Doubt, gravest_holding
from instruments.engine.components import components_from, shares_by_calibration
from instruments.engine.drift import DAYS_PER_YEAR
from instruments.engine.links import ELEMENTS
from instruments.records.calibrations import Calibration, Result
from instruments.records.register import Instrument
from labsite.core.documents.charts import plot_uri
from labsite.core.lab.models import lab_today
from labsite.metrology.figures import written
from labsite.metrology.plots import Plot, Trace
from labsite.metrology.rounding import plain, round_result, significant


class DayForm(forms.Form):
    on = forms.DateField(label=_("As on"), required=False)

    def clean_on(self) -> date | None:
        day: date | None = self.cleaned_data["on"]
        if day and not 1900 <= day.year <= 2999:
            raise forms.ValidationError(_("Check the year."))
        return day


def _day(request: HttpRequest) -> tuple[DayForm, date | None]:
    form = DayForm({"on": request.GET.get("on") or lab_today()})
    return form, form.cleaned_data["on"] if form.is_valid() else None


def _chain_context(
    request: HttpRequest, chain: Chain, doubts: list[Doubt], member: Instrument | None = None
) -> dict[str, Any]:
    chain = as_weighed(chain, doubts)
    results = Result.objects.filter(calibration=chain.root).select_related("point__section")
    listed = list(
        (results.filter(point__member=member) if member else results).defer("components", "document", "budget")
    )
    widest = max(listed, key=lambda result: result.U, default=None)
    shown = next((result for result in listed if str(result.point_id) == request.GET.get("point")), widest)
    shares = shares_by_calibration(components_from(shown.components)) if shown else {}
    return {
        "chain": chain,
        "chain_doubt": gravest_holding(each for each in doubts if each.is_about_results),
        "drawing": draw(chain, shares),
        "points": listed,
        "shown": shown,
        "elements": [gettext(label) for label in ELEMENTS.values()],
    }


def calibration_chain(request: HttpRequest, calibration: Calibration) -> dict[str, Any]:
    return _chain_context(request, chain_of(calibration), doubts_about(calibration))


def instrument_chain(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    form, day = _day(request)
    chain = chain_on(instrument, day) if day else None
    doubts = doubts_about_instrument(instrument, day) if day else []
    found = _chain_context(request, chain, doubts, instrument if instrument.parent else None) if chain else {}
    return found | {"day_form": form, "day": day}


def _drift_chart(drift: RowDrift, day: date) -> str:
    line, last = drift.line, drift.line.last.on
    days = [last.toordinal() + round(time * DAYS_PER_YEAR) for time in line.times]
    span = [days[0] + (max(day, last).toordinal() - days[0]) * step // 20 for step in range(21)]
    predictions = [line.predict(date.fromordinal(each)) for each in span]
    low, high = ([each.value + sign * each.u for each in predictions] for sign in (-1, 1))
    traces = [
        Trace("band", "± u", span, low, high),
        Trace("line", gettext("Fitted line"), span, [each.value for each in predictions]),
        Trace("points", gettext("Calibrations, adjustments taken out"), days, line.values),
    ]
    return plot_uri(Plot("", drift.table.result_unit, traces, dated=True))


def _drift_row(drift: RowDrift) -> dict[str, Any]:
    def pair(value: float, u: float) -> list[str]:
        return [written(plain(number)) for number in round_result(value, u)]

    slope, predicted = pair(drift.line.slope, drift.line.u_slope), pair(drift.prediction.value, drift.prediction.u)
    return {"drift": drift, "figures": [*slope, *predicted, written(significant(drift.prediction.shift, 2))]}


def instrument_drift(request: HttpRequest, instrument: Instrument) -> dict[str, Any]:
    form, day = _day(request)
    drifts = drift_of(instrument, day) if day else []
    chosen = next(
        (each for number, each in enumerate(drifts) if str(number) == request.GET.get("row")),
        drifts[0] if drifts else None,
    )
    chart = _drift_chart(chosen, day) if chosen and day else None
    return {
        "day_form": form,
        "day": day,
        "rows": [_drift_row(each) for each in drifts],
        "chosen": chosen,
        "chart": chart,
    }
