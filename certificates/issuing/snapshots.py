"""What a draft would say if it were issued now."""

from dataclasses import replace
from datetime import date

from django.utils import translation

from certificates.engine.changes import changes_between
from certificates.engine.snapshot import (
    Accreditation,
    Amendment,
    Item,
    Method,
    Origin,
    Party,
    Snapshot,
    Standard,
    Translation,
)
from certificates.issuing.explanations import explained, least_tur_then
from certificates.issuing.models import Certificate
from certificates.issuing.sources import CertificateSources
from certificates.issuing.tables import result_table
from instruments.engine.bindings import CONDITION_UNITS
from instruments.engine.cells import read_cell
from instruments.engine.conformity import describe, rule_named
from instruments.records.calibrations import Calibration
from instruments.records.procedures import Procedure
from labsite.metrology.errors import InputError
from labsite.metrology.notation import local_expression
from labsite.metrology.rounding import plain


def _iso(day: date | None) -> str:
    return day.isoformat() if day else ""


def _condition(calibration: Calibration, name: str) -> str:
    unit = CONDITION_UNITS[name]
    try:
        return plain(read_cell("", getattr(calibration, name), unit, unit, "point"))
    except InputError:
        # Empty, or else the checklist reports it.
        return ""


def _standards(work: CertificateSources) -> tuple[Standard, ...]:
    return tuple(
        Standard(
            asset=source.instrument.asset,
            description=source.instrument.description,
            serial=source.instrument.serial,
            certificate=_reference(source),
            calibrated_by=source.provider if source.is_outside else work.lab.name,
            calibrated_on=_iso(source.performed_on),
            due_on=_iso(source.instrument.standing_under(source, link.day).due_on),
            calibration_id=source.pk,
        )
        for link in work.chain.links
        if link.user == work.calibration and (source := link.calibration)
    )


def _reference(source: Calibration) -> str:
    issued = Certificate.objects.filter(calibration=source, stage="issued", revocation=None)
    return issued.values_list("number", flat=True).first() or source.reference


def _origins(work: CertificateSources) -> tuple[Origin, ...]:
    ends = [each for each in work.chain.calibrations if each.route and not each.standarduses.all()]
    origins = (
        Origin(provider=end.provider or work.lab.name, route=end.route, accreditation=end.accreditation) for end in ends
    )
    return tuple(dict.fromkeys(origins))


def _method(procedure: Procedure, languages: tuple[str, ...]) -> Method:
    texts = {language: procedure.text_in(language) for language in languages if language in procedure.translations}
    return Method(
        procedure=f"{procedure.code}/{procedure.edition}",
        title=procedure.title,
        text=procedure.method,
        translations=tuple(Translation(language=code, title=title, text=text) for code, (title, text) in texts.items()),
    )


def _decision_rule(work: CertificateSources, languages: tuple[str, ...]) -> tuple[str, ...]:
    calibration, said = work.calibration, []
    if not (calibration.verdict_found or calibration.verdict_left or any(each.verdict for each in work.results)):
        return ()
    for language in languages:
        with translation.override(language):
            rule = rule_named(calibration.rule_in_force, calibration.rule_parameter)
            said.append(local_expression(describe(rule), language))
    return tuple(said)


def _amendment(certificate: Certificate, snapshot: Snapshot) -> Amendment | None:
    if (old := certificate.replaces) is None:
        return None
    return Amendment(
        replaces=old.number,
        issued_on=_iso(old.issued_on),
        sha256=old.pdf_id or "",
        reason=certificate.amendment_reason,
        description=certificate.amendment_description,
        changes=changes_between(old.content, snapshot),
    )


def draft_snapshot(certificate: Certificate, work: CertificateSources) -> Snapshot:
    calibration, lab, settings = work.calibration, work.lab, work.settings
    item, customer = calibration.instrument, calibration.customer
    own = Party(name=lab.name, address=lab.address, contact=lab.contact)
    claim = Accreditation(body=lab.accreditation_body, number=lab.accreditation_number, mark=settings.mark_id or "")
    snapshot = Snapshot(
        languages=certificate.languages,
        lab=own,
        country=settings.country,
        logo=settings.logo_id or "",
        is_example=lab.is_example,
        accreditation=claim if any(map(work.is_accredited, work.results)) else None,
        competence_standard=lab.competence_standard,
        uncertainty_guide=lab.uncertainty_guide,
        customer=Party(name=customer.name, address=customer.address or customer.email) if customer else own,
        item=Item(
            description=item.description,
            asset=item.asset,
            manufacturer=item.manufacturer or (item.type.manufacturer if item.type else ""),
            model=item.model or (item.type.model if item.type else ""),
            serial=item.serial,
            firmware=item.firmware,
            condition=calibration.item_condition,
        ),
        reference=calibration.reference,
        operator=work.operator.name,
        place=calibration.place,
        received_on=_iso(calibration.received_on),
        performed_on=_iso(calibration.performed_on),
        due_on=_iso(calibration.due_on) if item.interval_agreed else "",
        temperature=_condition(calibration, "temperature"),
        humidity=_condition(calibration, "humidity"),
        pressure=_condition(calibration, "pressure"),
        soak=_condition(calibration, "soak"),
        methods=tuple(_method(each, certificate.languages) for each in work.procedures),
        deviations=calibration.deviations,
        standards=_standards(work),
        origins=_origins(work),
        tables=tuple(
            explained(result_table(work, section, certificate.with_budget, certificate.languages), work, section)
            for section in calibration.sections.all()
            if section.points.all()
        ),
        decision_rule=_decision_rule(work, certificate.languages),
        rule_agreement=calibration.rule_agreement,
        supplied_data=certificate.supplied_data,
        remarks=certificate.remarks,
        with_charts=certificate.with_charts,
    )
    snapshot = replace(
        snapshot,
        verdict=snapshot.overall_verdict,
        rule=calibration.rule_in_force if snapshot.decision_rule else "",
        least_tur=least_tur_then(work) if any(row.low_tur for row in snapshot.rows) else "",
    )
    return replace(snapshot, amendment=_amendment(certificate, snapshot))
