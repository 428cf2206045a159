"""A provider's certificate becomes a draft outside calibration, with its file attached."""

from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from certificates.dcc.columns import COLUMNS
from certificates.dcc.forms import CertificateOptions
from certificates.dcc.reading import provided_in, read_provided, read_sheet
from certificates.engine.provided import ProviderCertificate, ProviderTable
from certificates.engine.provided_rows import ProvidedRow
from instruments.calibrations.services import save_calibration
from instruments.calibrations.sheets import MOST_POINTS, MOST_SECTIONS
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite.core.imports.importer import Importer, Preview
from labsite.core.imports.services import digest_of
from labsite.core.models import User
from labsite.core.search import fold


def _as_written(table: ProviderTable) -> dict[str, Any]:
    def listed(column: Any, name: str) -> list[str]:
        return [getattr(cell, name) for cell in column.cells]

    return {
        "title": table.title,
        "columns": [
            {"name": column.name, "ref_type": column.ref_type, "is_alternative": column.is_alternative}
            | {"values": listed(column, "value"), "unit": listed(column, "written_unit")}
            | ({name: listed(column, name) for name in ("U", "k", "p")} if column.has_uncertainty else {})
            for column in table.columns
        ],
    }


class CertificateImporter(Importer[ProvidedRow]):
    key, turn = "certificate", 3
    title = _("Import an outside certificate")
    introduction = _(
        "A provider's digital certificate (DCC), a PDF that carries one, or its table as a spreadsheet or a paste. "
        "It becomes a draft calibration of your standard, with the file attached, for you to check and complete."
    )
    file_kinds = _("XML (DCC), PDF, CSV, TSV, XLSX, XLS or ODS.")
    columns = COLUMNS
    options_form = CertificateOptions
    derived = {
        "title": _("table"),
        "stage": _("stage"),
        "result_unit": _("unit of the results"),
        "p": "p",
        "number": _("certificate number"),
        "provider": _("issued by"),
        "date": _("date of calibration"),
        "item": _("item"),
        "identifications": _("identified as"),
        "schema_version": _("version of the DCC"),
        "contents": _("tables"),
        "standard": _("standard"),
    }
    provided = ProviderCertificate(())
    standard: Instrument | None = None

    def read(self, preview: Preview[ProvidedRow]) -> None:
        content, options = self.source.content, self.options
        self.provided = provided = provided_in(
            content.encode() if isinstance(content, str) else content
        ) or ProviderCertificate(())
        preview.facts = {
            "number": options.get("number") or provided.number,
            "provider": options.get("provider") or provided.provider,
            "date": options.get("date") or provided.performed_on,
        }
        if not provided.tables:
            read_sheet(preview, self.source, options)
            return
        preview.facts |= {
            "item": [item.name for item in provided.items],
            "identifications": self.identifications,
            "schema_version": provided.schema_version,
            "contents": [
                f"{number}. {table.title} ({table.length})" for number, table in enumerate(provided.tables, 1)
            ],
        }
        if options.get("as_written"):
            preview.facts["tables"] = list(map(_as_written, provided.tables))
        read_provided(preview, provided, self.source, options)

    @property
    def identifications(self) -> list[str]:
        return [each for item in self.provided.items for each in item.identifications]

    def check_together(self, preview: Preview[ProvidedRow]) -> None:
        rows = preview.items.values()
        if len(rows) > MOST_POINTS or len({row.section for row in rows}) > MOST_SECTIONS:
            limits = {"sections": MOST_SECTIONS, "points": MOST_POINTS}
            raise ValidationError(
                gettext("A calibration has at most %(sections)d tables and %(points)d points.") % limits
            )
        if max(Counter((row.section, row.nominal, row.member, row.direction, row.stage) for row in rows).values()) > 1:
            note = gettext(
                "Some points occur more than once, and count as runs. If they differ otherwise, pick that column."
            )
            preview.notes.append(note)

    def _find_standard(self, preview: Preview[ProvidedRow]) -> Instrument | None:
        whole, named = Instrument.objects.filter(parent=None), self.identifications[:50]
        if not (asset := self.options.get("standard")):
            found = list(whole.filter(Q(serial__in=named) | Q(asset__in=named))[:2])
            return found[0] if len(found) == 1 else None
        if (standard := whole.filter(asset_key=fold(asset)).first()) is None:
            raise ValidationError(gettext("No instrument or set has the asset number “%(asset)s”.") % {"asset": asset})
        if named and not {fold(standard.serial), fold(standard.asset)} & set(map(fold, named)):
            note = gettext(
                "The certificate names neither the serial nor the asset number of %(standard)s. Is it the right one?"
            )
            preview.notes.append(note % {"standard": standard})
        return standard

    def compare(self, preview: Preview[ProvidedRow]) -> None:
        self.standard = standard = self._find_standard(preview)
        if standard is None:
            preview.notes.append(gettext("To import this, give the asset number of the standard."))
            return
        preview.facts["standard"] = str(standard)
        same = Q(file=digest_of(self.source.content))
        if number := preview.facts["number"]:
            same |= Q(certificate_number=number)
        if (
            known := standard.calibrations.filter(same, kind="outside", is_imported=False, retraction=None)
            .exclude(status="discarded")
            .first()
        ):
            for row in preview.items:
                preview.skip(row, gettext("Already here: %(calibration)s") % {"calibration": known.reference})

    def _sheet(self, preview: Preview[ProvidedRow], standard: Instrument) -> list[dict[str, Any]]:
        members = {fold(name): each for each in standard.members.all() for name in (each.serial, each.asset) if name}
        sections: dict[tuple[str, ...], dict[str, Any]] = {}
        for number, row in preview.new_items():
            if row.member and fold(row.member) not in members:
                cause = gettext("The set has no member with the asset or serial number “%(member)s”.")
                preview.refuse(number, "member", cause % {"member": row.member})
            names = ("title", "measurand", "parameters", "states", "unit", "result_unit")
            section = sections.setdefault(row.section, {name: getattr(row, name) for name in names} | {"points": []})
            point = {name: getattr(row, name) for name in ("nominal", "value", "k", "dof", "direction", "stage")}
            section["points"].append(point | {"uncertainty": row.U, "member": members.get(fold(row.member))})
        return list(sections.values())

    def commit(self, user: User, preview: Preview[ProvidedRow]) -> str:
        if self.standard is None:
            raise ValidationError(gettext("Give the asset number of the standard."))
        if not preview.facts["date"]:
            raise ValidationError(gettext("Give the date of calibration."))
        calibration = Calibration(
            instrument=self.standard,
            kind=Calibration.Kind.OUTSIDE,
            performed_on=preview.facts["date"],
            provider=preview.facts["provider"][:200],
            certificate_number=preview.facts["number"],
            accreditation=self.provided.accreditation[:200],
            method=self.provided.method[:500],
        )
        content = self.source.content
        file = (self.source.name, content) if isinstance(content, bytes) else None
        return save_calibration(user, calibration, self._sheet(preview, self.standard), file=file).get_absolute_url()
