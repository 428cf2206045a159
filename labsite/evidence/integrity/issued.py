"""Issued certificates, and the calculations behind them run again."""

import math
from collections.abc import Iterator
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from budgets.engine.calculation import ENGINE_VERSION, calculate
from certificates.issuing.keys import stored_key
from certificates.issuing.misstatements import misstated_verdict
from certificates.models import Certificate
from instruments.engine.points import Figures
from instruments.engine.reporting import report
from instruments.records.calibrations import Result
from labsite.core.jobs.kinds import ReportProgress
from labsite.core.models import LabSettings, StoredFile
from labsite.evidence.integrity.findings import UNREADABLE, CheckedPart, keys_in_batches, readable
from labsite.metrology.errors import InputError

ISSUED = Certificate.objects.exclude(stage=Certificate.Stage.DRAFT)
# Another processor or NumPy may differ in the last digits.
AGREEMENT = 1e-9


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


def check_calculations(part: CheckedPart, progress: ReportProgress) -> None:
    results = Result.objects.filter(Exists(ISSUED.filter(calibration=OuterRef("calibration"))))
    for batch in keys_in_batches(results, 50, progress):
        for key, result in readable(Result.objects.all(), batch).items():
            part.checked += 1
            try:
                fault = _calculation_fault(result)
            except (InputError, *UNREADABLE) as error:
                fault = _("it cannot be calculated again (%(cause)s)") % {"cause": error}
            if fault:
                part.find(f"{_place(key)}: {fault}.")


def _place(key: str) -> str:
    result = Result.objects.filter(pk=key)
    numbers = ISSUED.filter(calibration__in=result.values("calibration")).values_list("number", flat=True)
    point = " ".join(result.values_list("point__nominal", "point__section__unit").first() or "?")
    return _("Certificate %(number)s, point %(point)s") % {"number": ", ".join(numbers), "point": point}


def _calculation_fault(result: Result) -> str:
    (again,) = calculate(result.document, monte_carlo=False)["results"].values()
    for name in ("value", "u", "k", "U"):
        stored = getattr(result, name)
        room = AGREEMENT * (result.U if name == "value" else stored)
        if not math.isclose(again[name], stored, rel_tol=1e-14, abs_tol=abs(room)):
            fault = _("%(name)s is stored as %(stored)r (engine %(then)s) and comes out as %(again)r (engine %(now)s)")
            words = {"name": name, "stored": stored, "again": again[name]}
            return fault % (words | {"then": result.engine_version, "now": ENGINE_VERSION})
    figures = Figures(Decimal(0), result.value, result.u, result.k, result.U, result.dof, result.probability, ())
    # The lab may have changed its direction of rounding since.
    printable = [report(figures, result.cmc, direction, 0, "") for direction in LabSettings.Rounding.values]
    if (Decimal(result.reported_value), Decimal(result.reported_U)) not in [(each.value, each.U) for each in printable]:
        fault = _("the reported %(value)s ± %(U)s does not follow from the calculation")
        return fault % {"value": result.reported_value, "U": result.reported_U}
    return ""
