"""Issued certificates, and the calculations of all completed work run again."""

from collections.abc import Iterator
from contextlib import suppress

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.corrections import FIGURES, Correction, differing_figure
from budgets.engine.calculation import ENGINE_VERSION, calculate
from certificates.issuing.keys import stored_key
from certificates.issuing.misstatements import misstated_verdict
from certificates.issuing.models import WITH_STATUS
from certificates.models import Certificate
from instruments.calibrations.corrected import correction_to, roundings_of
from instruments.calibrations.evaluation import setting_for, with_sheets
from instruments.calibrations.method_sections import MethodSection
from instruments.calibrations.queries.ratios import open_about_ratios
from instruments.records.calibrations import Calibration, Findings, Result, Section
from instruments.records.procedures import Procedure
from labsite.core.jobs.kinds import ReportProgress
from labsite.core.models import LabSettings, StoredFile
from labsite.evidence.integrity.findings import UNREADABLE, CheckedPart, keys_in_batches, readable, unlike_today
from labsite.evidence.integrity.records import is_vouched_for
from labsite.metrology.errors import InputError

ISSUED = Certificate.objects.exclude(stage=Certificate.Stage.DRAFT)


def check_certificates(part: CheckedPart, progress: ReportProgress) -> None:
    for batch in keys_in_batches(ISSUED.all(), 50, progress):
        for key, certificate in readable(ISSUED.all(), batch).items():
            part.checked += 1
            try:
                faults = list(_certificate_faults(certificate))
                _check_verdict(part, certificate)
            except UNREADABLE:
                faults = [_("its snapshot cannot be read")]
            for fault in faults:
                number = ISSUED.values_list("number", flat=True).get(pk=key)
                part.find(_("Certificate %(number)s: %(fault)s.") % {"number": number, "fault": fault})
    try:
        if part.checked and stored_key() is None:
            part.find(_("The file with the signing key is missing."))
    except ValidationError as error:
        part.find(error.messages[0])


def _check_verdict(part: CheckedPart, certificate: Certificate) -> None:
    """An issued file never changes, so the finding becomes a note once the certificate is no longer in force."""
    if not (fault := misstated_verdict(certificate)):
        return
    named = {"number": certificate.number, "fault": fault}
    if certificate.status == Certificate.Status.ISSUED:
        part.find(_("Certificate %(number)s: %(fault)s Amend it, and tell the customer.") % named)
    else:
        part.notes.append(_("Certificate %(number)s: %(fault)s It is no longer in force.") % named)


def _certificate_faults(certificate: Certificate) -> Iterator[str]:
    """The files' contents and the snapshot's hash are checked with all other files and records."""
    said = certificate.content
    if (said.number, said.issued_on) != (certificate.number, str(certificate.issued_on)):
        yield _("its snapshot has another number or date")
    files = {"PDF": certificate.pdf_id, "DCC": certificate.dcc_id}
    pictures = {_("logo"): said.logo, _("accreditation mark"): said.accreditation.mark if said.accreditation else ""}
    files |= {name: sha256 for name, sha256 in pictures.items() if sha256}
    stored = set(StoredFile.objects.filter(pk__in=files.values()).values_list("pk", flat=True))
    yield from (_("its %(file)s is missing") % {"file": name} for name in files if files[name] not in stored)
    results = Result.objects.filter(calibration=certificate.calibration_id)
    figures = results.order_by("point__section__position", "point__position").values_list(
        "reported_value", "reported_U"
    )
    if list(figures) != [(row.value, row.U) for table in said.tables for row in table.rows]:
        yield _("its figures are not those of its calibration")
    findings = Findings.objects.filter(calibration=certificate.calibration_id).order_by("section__position")
    if [table for each in findings for table in each.stated] != [
        each for table in said.tables for each in table.further
    ]:
        yield _("its further results are not those of its calibration")
    if any(table.further for table in said.tables) and said.verdict != said.overall_verdict:
        yield _("its verdict does not follow from its results")


def check_calculations(part: CheckedPart, progress: ReportProgress) -> None:
    """Also those without a certificate, since the chain hands them down."""
    is_calculated = Q(calibration__status=Calibration.Status.COMPLETED, document__isnull=False)
    results = Result.objects.filter(is_calculated | Exists(ISSUED.filter(calibration=OuterRef("calibration"))))
    for batch in keys_in_batches(results, 50, progress):
        for key, result in readable(Result.objects.all(), batch).items():
            part.checked += 1
            try:
                fault = _check_result(part, result)
            except (InputError, *UNREADABLE) as error:
                fault = _("it cannot be calculated again (%(cause)s)") % {"cause": error}
            if fault:
                part.find(f"{_place(key)}: {fault}.")
    _check_findings(part)
    for number in list(Procedure.objects.values_list("pk", flat=True)):
        with suppress(InputError, *UNREADABLE):  # what cannot be read is a finding already
            _list_questioned(part, Procedure.objects.select_related("revision").get(pk=number))


def _check_findings(part: CheckedPart) -> None:
    findings = Findings.objects.filter(Exists(ISSUED.filter(calibration=OuterRef("calibration"))))
    for calibration_id in findings.order_by("calibration").values_list("calibration", flat=True).distinct():
        part.checked += 1
        try:
            fault = _findings_fault(calibration_id)
        except (InputError, *UNREADABLE) as error:
            fault = _("it cannot be calculated again (%(cause)s)") % {"cause": error}
        if fault:
            part.find(_("Certificate %(number)s: %(fault)s.") % {"number": _numbers(calibration_id), "fault": fault})


def _findings_fault(calibration_id: int) -> str:
    """Works out again what the methods state, and what their tests fed each budget."""
    calibration = with_sheets(Calibration.objects.all()).get(pk=calibration_id)
    results = {result.point_id: result for result in calibration.results.defer("budget", "components")}
    for section in calibration.sections.all():
        if section.scheme:
            setting = setting_for(calibration, section, {}, LabSettings.load(), brief=True)
            tests = MethodSection(calibration, section, setting, section.findings.taken)
            if not all(tests.has_fed(point, results[point.pk]) for point in section.points.all()):
                return _("its budgets do not hold the figures of its tests")
            if tests.findings(results)[0].stated != section.findings.stated:
                return _("its further results do not follow from its readings")
    return ""


def _list_questioned(part: CheckedPart, procedure: Procedure) -> None:
    """The tables of results that rest on a ratio which may be meant otherwise."""
    if not (procedure.ratio_questions.sizes or procedure.open_ratio_questions()):
        return
    tables = Section.objects.filter(procedure=procedure, calibration__status=Calibration.Status.COMPLETED)
    for key in list(tables.order_by("pk").values_list("pk", flat=True)):
        section = tables.select_related("calibration").get(pk=key)
        section.procedure, calibration = procedure, section.calibration
        results = Result.objects.filter(point__section=section).select_related("point").defer("budget")
        if questions := open_about_ratios(section, {each.point: each for each in results.order_by("point__position")}):
            record, is_in_force = f"{_work(calibration.pk)}, {procedure.code}", _is_in_force(calibration.pk)
            page = calibration.get_absolute_url()
            part.list_questioned(record, page, questions, calibration=calibration.pk, in_force=is_in_force)
            if is_in_force:
                part.concern(calibration.pk, [procedure.pk])


def _numbers(calibration: int) -> str:
    return ", ".join(ISSUED.filter(calibration=calibration).values_list("number", flat=True))


def _work(calibration: int) -> str:
    if numbers := _numbers(calibration):
        return _("Certificate %(number)s") % {"number": numbers}
    found = readable(Calibration.objects.select_related("instrument"), [calibration]).get(str(calibration))
    return _("%(calibration)s (no certificate)") % {"calibration": found or calibration}


def _is_in_force(calibration: int) -> bool:
    if _numbers(calibration):
        return Certificate.objects.filter(WITH_STATUS["issued"], calibration=calibration).exists()
    return Calibration.objects.filter(pk=calibration, retraction=None).exists()


def _place(key: str) -> str:
    result = Result.objects.filter(pk=key)
    work = _work(result.values_list("calibration", flat=True).get())
    point = " ".join(result.values_list("point__nominal", "point__section__unit").first() or "?")
    return _("%(record)s, point %(point)s") % {"record": work, "point": point}


def _check_result(part: CheckedPart, result: Result) -> str:
    """The fault, if there is one. What a correction of the engine changes is listed instead."""
    try:
        (again,) = calculate(result.document, monte_carlo=False)["results"].values()
    except InputError as error:
        if not _is_from_an_earlier_engine(result):
            raise
        _list_corrected(part, result, correction_to(result, error))
        return _reporting_fault(result)
    if name := differing_figure(vars(result), again):
        if not _is_from_an_earlier_engine(result):
            return unlike_today(name, getattr(result, name), again[name], result.engine_version)
        _list_corrected(part, result, correction_to(result, again))
    return _reporting_fault(result)


def _is_from_an_earlier_engine(result: Result) -> bool:
    """The stored version counts only where the trail vouches for it, with the figures and the budget."""
    return result.engine_version != ENGINE_VERSION and is_vouched_for(result, (*FIGURES, "document", "engine_version"))


def _reporting_fault(result: Result) -> str:
    if roundings_of(result):
        return ""
    fault = _("the reported %(value)s ± %(U)s does not follow from the calculation")
    return fault % {"value": result.reported_value, "U": result.reported_U}


def _list_corrected(part: CheckedPart, result: Result, correction: Correction) -> None:
    is_in_force = _is_in_force(result.calibration_id)
    part.list_corrected(
        _place(str(result.pk)),
        reverse("calibration-point", args=[result.calibration_id, result.point_id]),
        correction,
        calibration=result.calibration_id,
        in_force=is_in_force,
    )
    if is_in_force:
        part.concern(result.calibration_id, filter(None, [result.point.section.procedure_id]))
