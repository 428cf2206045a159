"""Which records can cast or settle a doubt, and whose flags are then looked at again."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import F, Q, QuerySet
from django.db.models.signals import post_save, pre_save

from budgets.scope.models import Lifting, ScopeLine, Suspension
from certificates.issuing.models import WITH_STATUS, Certificate, Revocation
from certificates.quality.doubts import upkeep
from certificates.quality.doubts.holds import all_holds
from certificates.quality.doubts.incidents import Incidents
from certificates.quality.doubts.room import measured_below
from certificates.quality.doubts.uses import StandardHistories
from certificates.quality.impact.hindsight import versions_of
from certificates.quality.nonconformities.models import Hold, Nonconformity
from certificates.quality.nonconformities.signals import nonconformity_changed
from instruments.calibrations.signals import calibration_completed
from instruments.doubts.models import Flag
from instruments.records.calibrations import Calibration, Retraction
from instruments.records.procedures import Procedure
from instruments.records.register import Event, Instrument
from instruments.records.specifications import Specification
from instruments.register.checks.models import Check
from labsite.core.lab.models import LabSettings
from labsite.core.models import User

FIRST_WITH_FLAGS = "0002_doubts_and_checks"


def _ids(calibrations: QuerySet[Calibration]) -> list[int]:
    return list(calibrations.filter(status=Calibration.Status.COMPLETED).values_list("pk", flat=True).distinct())


def flagged_with_standards() -> list[int]:
    """The flagged calibrations, and the latest of each standard that is flagged itself."""
    results = Flag.objects.exclude(calibration=None).values_list("calibration", flat=True)
    standards = Flag.objects.filter(calibration=None).values("instrument")
    latest = Calibration.objects.filter(instrument__in=standards, performed_on=F("instrument__calibrated_on"))
    return [*results, *_ids(latest)]


def _under_line(capability: int) -> QuerySet[Calibration]:
    """Those that may fall under it."""
    lines = list(ScopeLine.objects.filter(capability=capability))
    procedures = [each for each in Procedure.objects.all() if any(n.is_for(each.code, each.measurand) for n in lines)]
    return Calibration.objects.filter(sections__procedure__in=procedures)


def _held_by(hold: Hold, since: date | None) -> QuerySet[Calibration]:
    if hold.calibration:
        return Calibration.objects.filter(instrument=hold.calibration.instrument_id)
    if hold.standard:
        return Calibration.objects.filter(instrument=hold.standard.parent_id or hold.standard_id)
    work = _under_line(hold.line_id) if hold.line_id else Calibration.objects.filter(sections__procedure=hold.procedure)
    return work.filter(performed_on__gte=since or date.min)


def _completed(calibration: Calibration, user: User, **kwargs: Any) -> None:
    upkeep.weigh_completed(user, calibration)
    if calibration.instrument.level or calibration.instrument.condition_sources.exists():
        _news_for_rooms(calibration.instrument, date.min if calibration.replaces_id else calibration.performed_on, user)


def _news_for_rooms(instrument: Instrument, since: date, user: User | None = None) -> None:
    if measured := measured_below(instrument.parent_id or instrument.pk, since):
        upkeep.refresh_flags(measured, user)


def _nonconformity_changed(nonconformity: Nonconformity, user: User, **kwargs: Any) -> None:
    # The flagged ones are asked too, since a hold may have been taken away.
    tops = flagged_with_standards()
    for assessment in nonconformity.assessments.select_related("subject", "evidence"):
        tops += [*versions_of(assessment), *filter(None, [assessment.evidence_id])]
    for held in all_holds():
        if held.nonconformity == nonconformity:
            tops += _ids(_held_by(held.hold, held.since))
    upkeep.refresh_flags(tops, user)


def _news_of(instrument: Instrument, since: date) -> None:
    """Its calibration of that day, the one before, and all later ones."""
    holder = instrument.parent or instrument
    done = holder.calibrations.filter(status=Calibration.Status.COMPLETED)
    days = done.filter(performed_on__lte=since, retraction=None).values_list("performed_on", flat=True)
    upkeep.refresh_flags(_ids(done.filter(performed_on__gte=min(days[:2], default=date.min))))


def _has_served(instrument: Instrument) -> bool:
    holder = instrument.parent or instrument
    return bool(holder.level) or holder.uses.exists()


def _event_recorded(instance: Event, **kwargs: Any) -> None:
    if instance.kind != Event.Kind.MAINTENANCE and _has_served(instance.instrument):
        _news_of(instance.instrument, date.min if instance.kind == Event.Kind.RELEASE else instance.on)
    if instance.kind != Event.Kind.MAINTENANCE:
        _news_for_rooms(instance.instrument, instance.on)


def _check_saved(instance: Check, **kwargs: Any) -> None:
    """A good reading comes every day, and must cost little."""
    if not _has_served(instance.instrument):
        return
    standard = instance.instrument.parent_id or instance.instrument_id
    incidents = Incidents([standard], StandardHistories([standard])).of_standard(standard)
    is_flagged = Flag.objects.filter(Q(instrument=standard) | Q(calibration__standarduses__standard=standard)).exists()
    is_fresh = any(each.doubt.holds and each.doubt.on >= (instance.last_on or date.min) for each in incidents)
    if is_flagged or is_fresh or instance.open_signals:
        _news_of(instance.instrument, date.min)


def _retracted(instance: Retraction, **kwargs: Any) -> None:
    if instance.replacement_id is None:
        _news_of(instance.calibration.instrument, instance.calibration.performed_on)
        _news_for_rooms(instance.calibration.instrument, instance.calibration.performed_on)


def _specified(instance: Specification, **kwargs: Any) -> None:
    if instance.corrects_id:
        upkeep.refresh_flags(_ids(Calibration.objects.filter(specificationuses__specification__type=instance.type_id)))


def _revoked(instance: Revocation, **kwargs: Any) -> None:
    upkeep.flag_now([instance.certificate.calibration_id])


def _issued_since(calibrations: QuerySet[Calibration], day: date) -> list[int]:
    issued = Certificate.objects.filter(WITH_STATUS["issued"], issued_on__gte=day)
    return _ids(calibrations.filter(pk__in=issued.values("calibration")))


def _suspended(instance: Suspension | Lifting, **kwargs: Any) -> None:
    suspension = instance if isinstance(instance, Suspension) else instance.suspension
    upkeep.refresh_flags(_issued_since(_under_line(suspension.capability_id), suspension.first_day))


def _accreditation_of(lab: LabSettings) -> tuple[object, ...]:
    return bool(lab.accreditation_number), lab.accredited_from, lab.accredited_until


def _before_settings(instance: LabSettings, **kwargs: Any) -> None:
    vars(instance)["accreditation_before"] = _accreditation_of(LabSettings.load())


def _settings_saved(instance: LabSettings, **kwargs: Any) -> None:
    if vars(instance).pop("accreditation_before", None) != _accreditation_of(instance):
        upkeep.refresh_flags(upkeep.relied_on())


def after_migrating(plan: Sequence[tuple[Any, bool]] = (), **kwargs: Any) -> None:
    """Records from before there were flags may be in doubt already."""
    if any(migration.name == FIRST_WITH_FLAGS and not backwards for migration, backwards in plan):
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            upkeep.flag_now(upkeep.relied_on())


def connect() -> None:
    calibration_completed.connect(_completed)
    nonconformity_changed.connect(_nonconformity_changed)
    pre_save.connect(_before_settings, LabSettings)
    for receiver, model in (
        (_event_recorded, Event),
        (_check_saved, Check),
        (_retracted, Retraction),
        (_revoked, Revocation),
        (_specified, Specification),
        (_suspended, Suspension),
        (_suspended, Lifting),
        (_settings_saved, LabSettings),
    ):
        post_save.connect(receiver, model)
