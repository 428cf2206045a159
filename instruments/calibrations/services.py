from collections.abc import Iterable
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from instruments.calibrations.adjustments import keep_adjustment
from instruments.calibrations.evaluation import Evaluation, evaluate, with_sheets
from instruments.calibrations.longer_validity import allow_if_manager
from instruments.calibrations.ranges.statements import carry_statements, derive_statements_again
from instruments.calibrations.sheets import Sheet, copy_of, sheet_of, write_sheet
from instruments.calibrations.signals import calibration_completed
from instruments.chain.standards import tables_of, with_results
from instruments.conditions.services import carry_conditions
from instruments.engine import verdicts as verdict_rules
from instruments.engine.bindings import CONDITION_UNITS
from instruments.engine.conformity import RULES
from instruments.engine.methods.stated_tables import verdicts_in
from instruments.engine.suitability import offered_by
from instruments.records.calibrations import Calibration, Point, ReadingCorrection, Result, Retraction
from instruments.register.validity import due_when_completed
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.files.storage import safe_name, store_file
from labsite.core.models import LabSettings, User
from labsite.core.roles import ENGINEERS, LAB_STAFF, MANAGERS, Roles

HEADER_FIELDS = [field.name for field in Calibration._meta.fields if field.editable and not field.primary_key]


def roles_for(calibration: Calibration) -> Roles:
    """Engineers calibrate; a manager too may file another lab's certificate."""
    return LAB_STAFF if calibration.is_outside else ENGINEERS


def _stored_draft(calibration: Calibration) -> Calibration:
    stored = Calibration.objects.get(pk=calibration.pk)
    if not stored.is_draft:
        raise ValidationError(_("This calibration is no longer a draft, and never changes. Correct it instead."))
    stored.check_version(calibration.version)
    return stored


def _check_header(calibration: Calibration) -> None:
    calibration.clean_fields(exclude=[field.name for field in Calibration._meta.fields if not field.editable])
    faults = {}
    if calibration.instrument.parent:
        faults["instrument"] = _("A member is calibrated with its set. Choose the set.")
    if calibration.received_on and calibration.received_on > calibration.performed_on:
        faults["received_on"] = _("This is after the date of calibration.")
    if calibration.due_on and calibration.due_on < calibration.performed_on:
        faults["due_on"] = _("This is before the date of calibration.")
    if not 1900 <= calibration.performed_on.year <= 2999:
        faults["performed_on"] = _("Check the year.")
    if calibration.decision_rule not in ("", *RULES):
        faults["decision_rule"] = _("Choose one of: %(rules)s.") % {"rules": ", ".join(RULES)}
    if faults:
        raise ValidationError(faults)


def save_calibration(
    user: User,
    calibration: Calibration,
    sheet: Sheet | None = None,
    reason: str = "",
    file: tuple[str, bytes] | None = None,
    key: str = "",
) -> Calibration:
    """Stores a draft, however unfinished. `sheet` is described in `sheets`; `file` is a name and its content.

    A save with the `key` of the last one is that one again, and changes nothing.
    """
    with change(user, roles_for(calibration), reason=reason):
        if key and (saved := Calibration.objects.filter(pk=calibration.pk, save_key=key).first()):
            return saved
        calibration.save_key = key
        _check_header(calibration)
        if calibration.pk is None:
            calibration.operator = user
        else:
            stored = _stored_draft(calibration)
            if (stored.instrument_id, stored.kind) != (calibration.instrument_id, calibration.kind):
                raise ValidationError({"instrument": _("The item and kind cannot change. Discard this draft instead.")})
            # A correction inherits the due date, which must not outlive a corrected date of calibration.
            if (
                stored.replaces_id
                and stored.performed_on != calibration.performed_on
                and stored.due_on == calibration.due_on
            ):
                calibration.due_on = None
        if not calibration.replaces_id:
            calibration.customer = None if calibration.is_outside else calibration.instrument.customer
        if file:
            calibration.file_name, calibration.file_id = safe_name(file[0]), store_file(file[1])
        calibration.save()
        if sheet is not None:
            _keep_overwritten(user, calibration, write_sheet(calibration, sheet), reason.strip())
            calibration.touch()
        return calibration


def _keep_overwritten(user: User, calibration: Calibration, cells: list[tuple[str, str, str]], reason: str) -> None:
    reason = reason or calibration.correction_reason
    if cells and not reason:
        place, old, new = cells[0]
        message = _("Say why a recorded reading changes (%(place)s: %(old)s → %(new)s).")
        raise ValidationError({"reason": message % {"place": place, "old": old, "new": new or "—"}})
    ReadingCorrection.objects.bulk_create(
        ReadingCorrection(calibration=calibration, place=place[:400], old=old, new=new, reason=reason, by=user)
        for place, old, new in cells
    )


def worst_verdict(verdicts: Iterable[str]) -> str:
    return verdict_rules.worst_verdict(verdicts)


def overall_verdicts(calibration: Calibration, results: dict[int, Result]) -> tuple[str, str]:
    """As found and as left: the worst of the points' results, and of the stored findings of their methods."""

    def place_of(point: Point) -> verdict_rules.Place:
        return point.place_with(results[point.pk])

    tables = [list(section.points.all()) for section in calibration.sections.all()]
    found = [results[point.pk].verdict for points in tables for point in points if point.stage == Point.Stage.FOUND]
    left = [results[point.pk].verdict for points in tables for point in verdict_rules.judged_as_left(points, place_of)]
    further = [table for section in calibration.sections.all() if section.scheme for table in section.findings.stated]
    found, left = found + verdicts_in(further, Point.Stage.FOUND), left + verdicts_in(further, Point.Stage.LEFT)
    return worst_verdict(found), worst_verdict(left)


def _store_evaluation(calibration: Calibration, evaluation: Evaluation) -> None:
    for section in calibration.sections.all():
        for use in section.uses.all():
            evaluation.pinned(section, use).save()
        for relied_on in evaluation.specifications.pinned(section, evaluation.rows_used.get(section.pk, ())):
            relied_on.save()
        for point in section.points.all():
            evaluation.results[point.pk].point = point
        if section.scheme:
            section.findings = evaluation.findings[section.pk]
            section.findings.save()
    Result.objects.bulk_create(evaluation.results.values(), batch_size=100)
    calibration.verdict_found, calibration.verdict_left = overall_verdicts(calibration, evaluation.results)
    if evaluation.has_verdicts:
        calibration.decision_rule = calibration.rule_in_force


def _figures(calibration: Calibration) -> object:
    """What other results took from a calibration; labels apart."""
    tables = tables_of(with_results(Calibration.objects.filter(pk=calibration.pk)).get())
    return calibration.performed_on, [
        (
            # A user may have chosen among several tables by title.
            (table.states, table.unit, table.result_unit, table.interpolates, len(tables) > 1 and table.title),
            offered_by(table),
            table.curve and replace(table.curve, near=None),
            [(row.key, row.value, [(c.source, c.standard, c.dof) for c in row.components]) for row in table.rows],
        )
        for table in tables
    ]


def _typed(calibration: Calibration) -> tuple[object, object]:
    """What people entered, and what the standards handed down."""
    stored = with_sheets(Calibration.objects.all()).get(pk=calibration.pk)
    conditions = [getattr(stored, name) for name in ("performed_on", *CONDITION_UNITS)]
    uses = [use for section in stored.sections.all() for use in section.uses.all()]
    return (conditions, copy_of(sheet_of(stored))), {(use.source_id, *use.assessments) for use in uses}


def _replace(user: User, old: Calibration, new: Calibration) -> None:
    differs, (typed, handed), (retyped, handed_now) = _figures(old) != _figures(new), _typed(old), _typed(new)
    is_recomputation = differs and typed == retyped and handed != handed_now
    Retraction.objects.create(
        calibration=old,
        replacement=new,
        changes_figures=differs,
        is_recomputation=is_recomputation,
        reason=new.correction_reason,
        by=user,
    )
    if not differs:
        carry_statements(old, new)
    elif is_recomputation:
        derive_statements_again(old, new)


def _complete(user: User, draft: Calibration) -> None:
    done, evaluation = evaluate(draft)
    if evaluation.problems:
        raise ValidationError({place: problem.message for place, problem in evaluation.problems.items()})
    if done.replaces and done.replaces.is_retracted:
        raise ValidationError(_("The calibration that this one corrects has been withdrawn meanwhile."))
    if not (done.replaces or done.is_outside) and done.customer_id != done.instrument.customer_id:
        raise ValidationError(_("The item's owner has changed. Check the decision rule and save the details."))
    _store_evaluation(done, evaluation)
    done.due_on = due_when_completed(done, LabSettings.load())
    done.status, done.completed_at = Calibration.Status.COMPLETED, timezone.now()
    done.save()
    if done.replaces:
        _replace(user, done.replaces, done)
    done.instrument.refresh_standing()
    calibration_completed.send(Calibration, calibration=done, user=user)


def complete_calibration(user: User, calibration: Calibration, version: int | None = None) -> Calibration:
    """Pins the standards' calibrations of the day, stores the results and freezes the whole."""
    with change(user, roles_for(calibration), "complete"):
        calibration.check_version(version)
        allow_if_manager(user, _stored_draft(calibration))
        _complete(user, calibration)
    calibration.refresh_from_db()
    return calibration


def discard_calibration(user: User, calibration: Calibration, reason: str, not_adjusted: bool = False) -> Calibration:
    """The readings stay on record, as all original observations must."""
    with change(user, roles_for(calibration), "discard", reason):
        _stored_draft(calibration)
        require_reason(reason)
        calibration.status = Calibration.Status.DISCARDED
        calibration.save()
        if not not_adjusted:
            keep_adjustment(user, calibration)
        return calibration


def _check_in_force(calibration: Calibration) -> None:
    if not Calibration.objects.filter(pk=calibration.pk, status=Calibration.Status.COMPLETED, retraction=None).exists():
        raise ValidationError(_("Only a completed calibration that is still in force can be corrected or withdrawn."))


def has_other_owner(calibration: Calibration) -> bool:
    return not calibration.is_outside and calibration.customer_id != calibration.instrument.customer_id


def _copied(calibration: Calibration, reason: str) -> tuple[Calibration, Sheet]:
    """An unsaved correction, and its sheet."""
    _check_in_force(calibration)
    require_reason(reason)
    if calibration.corrections.filter(status=Calibration.Status.DRAFT).exists():
        raise ValidationError(_("A correction of this calibration is in progress already."))
    copied = [*HEADER_FIELDS, "customer", "file_id", "file_name"]
    draft = Calibration(**{name: getattr(calibration, name) for name in copied})
    draft.replaces, draft.original_id, draft.correction_reason = calibration, calibration.lineage, reason.strip()
    return draft, copy_of(sheet_of(with_sheets(Calibration.objects.all()).get(pk=calibration.pk)))


def start_correction(user: User, calibration: Calibration, reason: str, present_owner: bool = False) -> Calibration:
    """A draft copy, which replaces the calibration when it is completed. `present_owner` mends a wrong customer."""
    with change(user, roles_for(calibration), reason=reason):
        draft, sheet = _copied(calibration, reason)
        if present_owner and has_other_owner(calibration):
            # The agreement on record was the other customer's.
            draft.customer, draft.rule_agreement = calibration.instrument.customer, ""
        return carry_conditions(calibration, save_calibration(user, draft, sheet, reason))


def recompute_calibration(user: User, calibration: Calibration, reason: str) -> Calibration:
    """A completed correction in which only what the standards hand down is new. The work stays its operator's."""
    with change(user, MANAGERS, "recompute", reason):
        draft, sheet = _copied(calibration, reason)
        draft.operator = calibration.operator
        draft.save()
        write_sheet(carry_conditions(calibration, draft), sheet)
        _complete(user, draft)
    return Calibration.objects.get(pk=draft.pk)


def withdraw_calibration(user: User, calibration: Calibration, reason: str, not_adjusted: bool = False) -> Calibration:
    with change(user, MANAGERS, "withdraw", reason):
        _check_in_force(calibration)
        require_reason(reason)
        Retraction.objects.create(calibration=calibration, reason=reason.strip(), by=user)
        if not not_adjusted:
            keep_adjustment(user, calibration)
        calibration.instrument.refresh_standing()
        return calibration
