"""The evidence behind a report: every certificate and budget up its chains, and their part of the audit trail."""

import json
from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Model
from django.utils.translation import gettext as _

from budgets.engine.document.reading import write_yaml
from budgets.exports.files import export_revision
from budgets.records.revisions import Revision
from budgets.scope.lookup import version_on
from certificates.quality.nonconformities.models import Nonconformity
from certificates.reports import wording
from certificates.reports.archive import MANIFEST, Archive, plain_name, plain_suffix
from certificates.reports.contents import Report
from certificates.reports.independence.files import independence_file
from certificates.reports.independence.report import independence_report
from certificates.reports.pdf import report_pdf
from certificates.reports.workbook import report_workbook
from instruments.methods.models import MethodEdition
from instruments.records.calibrations import Calibration, Result
from instruments.records.procedures import Procedure
from instruments.records.register import Instrument
from instruments.register.checks.models import Check
from labsite.core.accounts.models import User
from labsite.core.administration.audit.api import AuditEntrySerializer
from labsite.core.audit.models import AuditEntry
from labsite.core.audit.trail import record_key
from labsite.core.batching import batches
from labsite.core.documents.sheets import to_csv
from labsite.core.files.storage import AlteredFile, read_file
from labsite.core.jobs.kinds import ReportProgress


def as_json(data: object) -> bytes:
    return json.dumps(data, cls=DjangoJSONEncoder, ensure_ascii=False, indent=1).encode()


def _results_table(results: list[Result]) -> Iterator[list[object]]:
    yield [_("Row"), _("Table"), _("Point"), _("Stage"), _("Run"), _("Readings"), _("Value"), "U", _("Unit"), "k"]
    for number, result in enumerate(results, 1):
        point = result.point
        readings = "; ".join(f"{name}: {' '.join(cells)}" for name, cells in point.readings.items())
        place = [number, str(point.section), str(point), point.get_stage_display(), point.get_direction_display()]
        yield [*place, readings, result.reported_value, result.reported_U, point.section.result_unit, result.k]


class Bundle:
    def __init__(self, report: Report) -> None:
        self.report, self.chains, self.archive = report, report.chains, Archive()
        self.calibrations = sorted(self.chains.loaded.values(), key=lambda each: each.pk)
        sections = (section for each in self.calibrations for section in each.sections.all())
        used = Procedure.objects.filter(pk__in={each.procedure_id for each in sections if each.procedure_id})
        self.procedures = list(used.select_related("revision__budget"))
        self.absent: list[str] = []

    def _add_stored(self, stem: str, suffix: str, sha256: str, description: str) -> None:
        try:
            self.archive.add(stem, suffix, read_file(sha256), description)
        except AlteredFile:
            message = _("%(file)s: the stored file no longer matches its hash, so no bundle was made.")
            raise ValidationError(message % {"file": description}) from None

    def _add_certificates(self, folder: str, calibration: Calibration) -> None:
        issued = self.chains.certificates.get(calibration.pk, [])
        for certificate in issued:
            revoked = "" if certificate.status == "issued" else f"-{certificate.status}"
            stem = f"{folder}/certificate-{plain_name(certificate.number)}{revoked}"
            about = _("Certificate") + f" {certificate.number} ({certificate.get_status_display()})"
            for suffix, stored in ((".pdf", certificate.pdf_id), (".xml", certificate.dcc_id)):
                if stored:
                    self._add_stored(stem, suffix, stored, about)
        if calibration.file_id:
            about = _("Outside certificate") + f" {calibration.reference}: {calibration.file_name}"
            suffix = plain_suffix(calibration.file_name)
            self._add_stored(f"{folder}/outside-certificate", suffix, calibration.file_id, about)
        elif calibration.is_outside:
            self.absent.append(_("%(record)s: the certificate's file is not on record.") % {"record": calibration})
        elif not issued:
            self.absent.append(_("%(record)s: no certificate was issued for it.") % {"record": calibration})

    def _add_calibration(self, calibration: Calibration) -> None:
        folder = f"calibrations/{plain_name(f'CAL-{calibration.pk}-{calibration.instrument.asset}')}"
        self._add_certificates(folder, calibration)
        logs = calibration.conditionsources.exclude(file=None).values_list("file", "file_name")
        for number, (sha256, name) in enumerate(dict(logs).items(), 1):
            self._add_stored(f"{folder}/logger-{number}", plain_suffix(name), sha256, _("Logger's file") + f": {name}")
        found = Result.objects.filter(calibration=calibration).select_related("point__section")
        results = list(found.order_by("point__section__position", "point__position"))
        about = _("Results of %(record)s") % {"record": calibration}
        self.archive.add(f"{folder}/results", ".csv", to_csv(_results_table(results)), about)
        for number, each in enumerate(calibration.findings.select_related("section"), 1):
            typed = {"values": each.section.values, "tests": each.section.tests}
            content = as_json(typed | {"tables": each.tables, "figures": each.figures})
            self.archive.add(f"{folder}/tests-{number}", ".json", content, _("Further results") + f": {each}")
        for number, result in enumerate(results, 1):
            if result.document:
                named = {"point": result.point, "record": calibration}
                stem, about = f"{folder}/row-{number:03}", _("Budget at %(point)s of %(record)s") % named
                self.archive.add(f"{stem}-budget", ".yaml", write_yaml(result.document).encode(), about)
                self.archive.add(f"{stem}-result", ".json", as_json(result.budget), about)

    def _add_budget(self, revision: Revision) -> None:
        stem = f"budgets/{plain_name(f'B{revision.budget_id}-rev{revision.number}-{revision.title}')}"
        codes = ", ".join(str(each) for each in self.procedures if each.revision_id == revision.pk)
        for kind in ("yaml", "pdf"):
            try:
                content = export_revision(revision, kind).content
            except ValidationError as refusal:
                self.absent.append(f"{revision} ({kind.upper()}): {' '.join(refusal.messages)}")
            else:
                self.archive.add(stem, f".{kind}", content, f"{revision}: {codes}")

    def _owners(self) -> list[str]:
        holders = {each.instrument_id for each in self.calibrations} | {each.pk for each in self.report.instruments}
        instruments = [*Instrument.objects.filter(pk__in=holders), *Instrument.objects.filter(parent__in=holders)]
        records: list[Model] = [self.chains.lab, *instruments, *self.calibrations, *self.procedures]
        records += Check.objects.filter(instrument__in=instruments)
        records += [each.revision.budget for each in self.procedures]
        records += [each for issued in self.chains.certificates.values() for each in issued]
        doubted = {each["nonconformity"] for each in self.report.data.get("doubts", ())}
        records += Nonconformity.objects.filter(pk__in=doubted - {None})
        return sorted(set(map(record_key, records)))

    def _add_audit_extract(self) -> None:
        owners, entries = self._owners(), list[AuditEntry]()
        for batch in batches(owners):
            entries += AuditEntry.objects.filter(owner__in=batch)
        entries.sort(key=lambda entry: entry.id)
        head = [_("Entry"), _("When"), _("Who"), _("Action"), _("Record"), _("Reason"), _("Before"), _("After")]
        rows = (
            [each.id, each.at, each.username, each.action_name, each.record_name, each.reason]
            + [json.dumps(values, ensure_ascii=False) if values else "" for values in (each.before, each.after)]
            for each in entries
        )
        about = _("The audit trail's entries for these records")
        self.archive.add("audit/extract", ".csv", to_csv([head, *rows]), about)
        self.archive.add("audit/extract", ".json", as_json(AuditEntrySerializer(entries, many=True).data), about)

    def _people_and_scopes(self) -> list[str]:
        own = [each for each in self.calibrations if not each.is_outside]
        signers = [each.issued_by_id for issued in self.chains.certificates.values() for each in issued]
        records: list[Model] = [User(pk=pk) for pk in {*signers, *(each.operator_id for each in own)} if pk]
        records += filter(None, map(version_on, {each.performed_on for each in own}))
        return list(map(record_key, records))

    def _add_independence(self) -> None:
        data = self.report.data
        if data["subject"] == "period":
            # With no end, since what is back-dated into a period is entered after it.
            found = independence_report(data["made_by"], start=data["start"])
        else:
            found = independence_report(data["made_by"], records=[*self._owners(), *self._people_and_scopes()])
        for kind in ("pdf", "xlsx"):
            self.archive.add("audit/independence", f".{kind}", independence_file(found, kind).content, found["title"])
        self.archive.add("audit/independence", ".json", as_json(found), found["title"])

    def _read_me(self) -> bytes:
        data = self.report.data
        lines = [data["title"], data["lab"], wording.conclusion(data), ""]
        lines += [f"{wording.doubt_state(each)}: {each['text']}\n" for each in data.get("doubts", ()) if each["holds"]]
        lines += [_("contents.csv says what each file is. To check that none has changed, run in this folder:")]
        lines += [f"    sha256sum -c {MANIFEST}", "", _("To compute a row again from its budget:")]
        lines += ["    calchain calculate calibrations/…/row-001-budget.yaml"]
        lines += ["", _("Not in this bundle:"), *(f"- {each}" for each in self.absent)] if self.absent else []
        return "\n".join([*lines, ""]).encode()

    def build(self, report_progress: ReportProgress) -> bytes:
        data, title = self.report.data, self.report.data["title"]
        self.archive.add("report", ".pdf", report_pdf(data, lambda done: report_progress(0.2 * done)), title)
        self.archive.add("report", ".xlsx", report_workbook(data), title)
        self.archive.add("report", ".json", as_json(data), title)
        for done, calibration in enumerate(self.calibrations):
            report_progress(0.25 + 0.4 * done / len(self.calibrations))
            self._add_calibration(calibration)
        revisions = list(dict.fromkeys(each.revision for each in self.procedures))
        for done, revision in enumerate(revisions):
            report_progress(0.65 + 0.25 * done / len(revisions))
            self._add_budget(revision)
        for method in MethodEdition.objects.filter(procedure__in=self.procedures):
            name = plain_name(str(method.procedure))
            self.archive.add(f"methods/{name}", ".yaml", method.text.encode(), str(method.procedure))
        report_progress(0.9)
        self._add_audit_extract()
        self._add_independence()
        self.archive.add("README", ".txt", self._read_me(), _("How to check this bundle, and what it lacks"))
        return self.archive.close()
