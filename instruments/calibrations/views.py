"""The calibration's page: the worksheet of a draft, or the results, and the budget of each point."""

from typing import Any

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from budgets.engine.calculation import ENGINE_VERSION
from budgets.ratios import without_questions
from budgets.records.revisions import Revision
from instruments.calibrations.charts import error_chart
from instruments.calibrations.corrected import correction_of_result
from instruments.calibrations.evaluation import evaluate
from instruments.calibrations.presentation import RESULT_NAMES, as_it_stands, section_views
from instruments.calibrations.queries.asking import queries_of
from instruments.calibrations.queries.ratios import open_about_ratios
from instruments.calibrations.services import roles_for
from instruments.calibrations.specified import intervals_on_offer
from instruments.calibrations.worksheet import GRID_WORDS, MEANINGS, OUTSIDE_WORDS, worksheet_state
from instruments.chain.room import room_links
from instruments.chain.views import calibration_chain
from instruments.doubts.asking import doubts_about
from instruments.doubts.showing import notices
from instruments.engine.coefficients import FUNCTIONS
from instruments.engine.conformity import RULES
from instruments.engine.own_fits import FITTED
from instruments.records.calibrations import Calibration, Point, Result
from instruments.records.procedures import Procedure, current_procedures
from instruments.records.register import Instrument
from instruments.register.validity import draft_fault
from labsite.core.access import signed_in_user
from labsite.core.files.storage import download, read_file
from labsite.core.lab.models import LabSettings
from labsite.core.pages.details import RecordDetail, Tab


def _worksheet(calibration: Calibration) -> dict[str, Any]:
    standards = Instrument.objects.filter(parent=None).exclude(level="").exclude(pk=calibration.instrument_id)
    return {
        "worksheet": worksheet_state(calibration),
        "members": calibration.instrument.members.order_by("id"),
        "standards": standards,
        "procedures": current_procedures(),
        "ranges": calibration.instrument.type.ranges.all() if calibration.instrument.type else [],
        "can_fit": calibration.sections.filter(Q(states="value", interpolates=True) | ~Q(function="")).exists(),
        "intervals": intervals_on_offer(calibration),
        "states": MEANINGS.items(),
        "functions": [
            (key, gettext(label)) for key, label in FUNCTIONS.items() if calibration.is_outside or key in FITTED
        ],
        "words": GRID_WORDS | RESULT_NAMES | (OUTSIDE_WORDS if calibration.is_outside else {}),
    }


def _results(request: HttpRequest, calibration: Calibration) -> dict[str, Any]:
    if calibration.is_draft and signed_in_user(request).holds(roles_for(calibration)):
        return _worksheet(calibration)
    queries = queries_of(calibration)
    is_held = any(query.holds for query in queries)
    return {"views": section_views(*as_it_stands(calibration)), "queries": queries, "is_held": is_held}


def _corrections(request: HttpRequest, calibration: Calibration) -> dict[str, Any]:
    return {"corrections": calibration.reading_corrections.select_related("by")}


def is_completed(calibration: Calibration) -> bool:
    return calibration.status == Calibration.Status.COMPLETED


class CalibrationDetail(RecordDetail):
    queryset = Calibration.objects.select_related("instrument", "customer", "operator", "retraction", "replaces")
    template_name = "instruments/calibrations/calibration.html"
    tabs = (
        Tab("results", _("Results"), "instruments/calibrations/results.html", _results),
        Tab("chain", _("Traceability"), "instruments/chain/chain.html", calibration_chain, is_completed),
        Tab(
            "corrections",
            _("Corrected readings"),
            "instruments/calibrations/corrections.html",
            _corrections,
            lambda calibration: not calibration.is_outside,
        ),
    )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        may_edit = signed_in_user(self.request).holds(roles_for(self.object))
        pending = self.object.corrections.filter(status=Calibration.Status.DRAFT).first()
        rule = gettext(RULES[self.object.decision_rule]) if self.object.decision_rule else ""
        kwargs["validity_fault"] = draft_fault(self.object, LabSettings.load()) if self.object.is_draft else ""
        used = self.object.sections.values("procedure__revision")
        kwargs["revisions"] = Revision.objects.filter(pk__in=used).exclude(engine_version=ENGINE_VERSION)
        procedures = Procedure.objects.filter(pk__in=self.object.sections.values("procedure"))
        kwargs["ratios"] = {
            each.revision: asked
            for each in procedures.select_related("revision")
            if (asked := each.open_ratio_questions())
        }
        kwargs["room"] = room_links(self.object)
        kwargs |= notices(self.object, doubts_about(self.object))
        return super().get_context_data(may_edit=may_edit, pending_correction=pending, rule=rule, **kwargs)


def chart(request: HttpRequest, pk: int, position: int) -> HttpResponse:
    views = section_views(*as_it_stands(get_object_or_404(Calibration, pk=pk)))
    uri = (
        error_chart(views[position])
        if position < len(views) and not views[position].section.states_coefficients
        else None
    )
    return render(request, "instruments/calibrations/chart.html", {"uri": uri})


def point_budget(request: HttpRequest, pk: int, point_pk: int) -> HttpResponse:
    point = get_object_or_404(Point, calibration=pk, pk=point_pk)
    calibration = point.calibration
    if calibration.is_draft:
        result = evaluate(calibration)[1].results.get(point.pk)
    else:
        result = Result.objects.filter(point=point).first()
    origins = {each["calibration"] for each in result.components} - {calibration.lineage} if result else set()
    budget = result and result.budget
    if result and budget and not open_about_ratios(point.section, {point: result}):
        budget = without_questions(budget, result.document)
    context = {
        "budget": budget,
        "record": calibration,
        "point": point,
        "figures": result,
        "correction": result and correction_of_result(result),
        "origins": Calibration.objects.filter(pk__in=origins).select_related("instrument"),
    }
    return render(request, "instruments/calibrations/point.html", context)


def certificate_file(request: HttpRequest, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    if calibration.file_id is None:
        raise Http404
    return download(read_file(calibration.file_id), calibration.file_name)
