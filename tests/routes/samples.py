"""Addresses at which each route finds a record of the example lab."""

from datetime import datetime, time

from django.apps import apps

from budgets.calculations.services import submit_calculation
from budgets.scope.services import start_version, suspend_line
from certificates.reports.exports import start_export
from instruments.calibrations.services import save_calibration
from instruments.conditions.services import take_from_log
from instruments.intervals.calendar_feed import create_feed
from instruments.intervals.reminders import send_reminders
from instruments.records.calibrations import Calibration
from labsite.core.jobs.running import run_job
from labsite.core.models import Job, User
from labsite.evidence.services import VERIFICATION, start_check
from labsite.example.cast import Cast
from tests.routes.walking import ROUTES

MODELS = {model.__name__: model for model in apps.get_models()}
UPLOADED_PAGE = b"<html><h1>An uploaded page</h1></html>"
# Records that differ in one of these are shown in different ways.
TRAITS = ("status", "stage", "kind", "level", "is_outside")

# For addresses under which no view names its model.
MODEL_AT = {
    "/account/tokens/": "ApiToken",
    "/api/v1/sections/": "Section",
    "/audit/": "AuditEntry",
    "/jobs/": "Job",
    "/scope/capabilities/": "Capability",
}


def _rows(model, *fields, **conditions):
    return lambda: MODELS[model].objects.filter(**conditions).values_list(*fields)[:1]


_point = _rows("Point", "section__calibration", "pk", result__isnull=False)
_affected = _rows("Affected", "assessment__nonconformity", "customer", customer__isnull=False)
_job_with_file = _rows("Job", "pk", file__isnull=False)
_own_export = _rows("Job", "pk", owner__username="only-auditor", file_name__endswith=".xlsx")
_calibration_with_file = _rows("Calibration", "pk", file_name="page.html")
_logged_condition = _rows("ConditionSource", "calibration", "condition", file_name="page.html")
# For routes that take more than an id, or need a certain record.
VALUES = {
    "api:calibration-file": _calibration_with_file,
    "api:calibration-log-file": _logged_condition,
    "api:calibration-point": _point,
    "api:job-file": _job_with_file,
    "api:nonconformity-letter": _affected,
    "api:report-detail": _own_export,
    "api:report-file": _own_export,
    "api:section-range": _rows("RangeStatement", "section"),
    "api:apitoken-detail": _rows("ApiToken", "pk", user__username="only-auditor"),
    "calendar-feed": lambda: [(create_feed(User.objects.get(username="manager")).split("/")[-1].removesuffix(".ics"),)],
    "calibration-chart": _rows("Section", "calibration", "position", procedure__isnull=False),
    "calibration-file": _calibration_with_file,
    "calibration-log-file": _logged_condition,
    "calibration-point": _point,
    "comparison-point-add": _rows("Comparison", "pk"),
    "evidence-check": _rows("Job", "pk", kind=VERIFICATION),
    "job-file": _job_with_file,
    "nonconformity-letter": _affected,
    "nonconformity-notice": _affected,
    "password-reset-link": lambda: [(1, "void")],
    "provider-evaluate": lambda: [(MODELS["Provider"].objects.first().pk, MODELS["RatingScheme"].objects.first().pk)],
    "setup": lambda: [("used",)],
    "verification": _rows("Certificate", "verification_key", stage="issued"),
}
# For routes that answer nothing without a query.
QUERIES = {
    "api:scope-changes": lambda: f"since={MODELS['Scope'].objects.earliest('number').pk}",
    "api:scope-lookup": lambda: "value=50+mm&tolerance=0.05+mm",
    "api:search": lambda: "search=caliper",
}


def add_what_the_example_lacks(people):
    cast = Cast(people["engineer"], people["manager"], people["auditor"], MODELS["LabSettings"].load().today())
    standard = MODELS["Instrument"].objects.get(asset="T-0003")
    revision = MODELS["Revision"].objects.order_by("id").first()
    submit_calculation(cast.engineer, revision.document, revision=revision)
    start_version(cast.manager, MODELS["Scope"].objects.order_by("number").last())
    suspend_line(cast.manager, MODELS["Capability"].objects.last(), cast.today, "The bath is being repaired")
    start_export(cast.auditor, "xlsx", instrument=standard)
    start_export(cast.manager, "xlsx", instrument=standard)
    outside = Calibration(instrument=standard, kind=Calibration.Kind.OUTSIDE, performed_on=cast.today)
    save_calibration(cast.engineer, outside, file=("page.html", UPLOADED_PAGE))
    work = save_calibration(cast.engineer, Calibration(instrument=standard, performed_on=cast.today))
    log = b"Title\n" + UPLOADED_PAGE + f"\nTime;T (degC)\n{cast.today} 09:00;20".encode()
    times = (datetime.combine(cast.today, time(9, minute)) for minute in (0, 5))
    take_from_log(cast.engineer, work, ("page.html", log), *times)
    start_check(cast.auditor, VERIFICATION)
    send_reminders()
    for job in Job.objects.order_by("id"):
        run_job(job.pk)


def _named_model(route):
    for option in ("queryset", "model"):
        if not isinstance(found := route.option(option), property | None):
            return getattr(found, "model", found)
    return getattr(getattr(route.option("form_class"), "_meta", None), "model", None)


def model_of(route):
    """Routes whose addresses agree up to the id are about the same kind of record."""
    start = route.pattern.partition("{")[0]
    if start in MODEL_AT:
        return MODELS[MODEL_AT[start]]
    siblings = sorted(
        (other for other in ROUTES if other.pattern.startswith(start + "{")), key=lambda r: len(r.pattern)
    )
    model = next(filter(None, map(_named_model, siblings)), None)
    assert model, f"Add the model of {start} to MODEL_AT."
    return model


def _one_of_each_sort(model):
    records = model._base_manager.order_by("pk")
    return {tuple(str(getattr(record, trait, "")) for trait in TRAITS): (record.pk,) for record in records}.values()


def addresses(route):
    if not route.parameters:
        found = [()]
    elif route.name in VALUES:
        found = VALUES[route.name]()
    else:
        assert route.parameters == ["pk"], f"Add {route.name} to VALUES."
        found = _one_of_each_sort(model_of(route))
    query = f"?{QUERIES[route.name]()}" if route.name in QUERIES else ""
    return [route.address(**dict(zip(route.parameters, values, strict=True))) + query for values in found]
