from collections.abc import Collection
from dataclasses import asdict
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.scope.models import Capability
from certificates.engine.comparison import score
from certificates.quality.comparisons import scoring
from certificates.quality.comparisons.models import Comparison, ComparisonPoint, SupportedLine
from certificates.quality.comparisons.participants import MOST_PARTICIPANTS
from certificates.quality.nonconformities.models import Nonconformity
from certificates.quality.nonconformities.services import open_nonconformity
from certificates.quality.nonconformities.signals import nonconformity_changed
from certificates.quality.providers.models import name_key
from instruments.engine.cells import digits
from instruments.records.calibrations import Calibration, Point
from instruments.register.validation import Refusals
from labsite.core.accounts.models import User
from labsite.core.audit.trail import change
from labsite.core.errors import refusing_at
from labsite.core.roles import LAB_STAFF, MANAGERS
from labsite.metrology.errors import InputError, at
from labsite.metrology.quantities import check_unit, convert
from labsite.metrology.rounding import plain

MOST_POINTS = 50


def usable_points() -> QuerySet[Point]:
    """Those of the lab's own calibrations that are completed and in force."""
    own = Point.objects.filter(calibration__kind=Calibration.Kind.OWN, calibration__is_imported=False)
    return own.filter(calibration__status="completed", calibration__retraction=None, result__isnull=False)


def _stored_draft(comparison: Comparison) -> Comparison:
    stored = Comparison.objects.filter(pk=comparison.pk, status=Comparison.Status.DRAFT).first()
    if stored is None:
        raise ValidationError(_("This round has been evaluated or discarded, and never changes."))
    return stored


def save_comparison(
    user: User, comparison: Comparison, lines: Collection[Capability] | None = None, reason: str = ""
) -> Comparison:
    """`lines` are the scope's that it supports; None leaves them as they are."""
    with change(user, LAB_STAFF, reason=reason):
        refusals = Refusals(comparison)
        refusals.unless_past("measured_on", comparison.measured_on)
        if comparison.pk:
            taken = _stored_draft(comparison).points.exclude(source=None)
            if taken.exclude(source__calibration__instrument=comparison.item_id).exists():
                refusals.add("item", _("Our results were taken from the calibrations of another item."))
        refusals.raise_any()
        comparison.save()
        present = set(comparison.supported.values_list("capability", flat=True))
        if lines is not None and (wanted := {line.pk for line in lines}) != present:
            comparison.supported.exclude(capability__in=wanted).delete()
            SupportedLine.objects.bulk_create(
                SupportedLine(comparison=comparison, capability_id=each) for each in sorted(wanted - present)
            )
            comparison.touch()
        return comparison


def _take_result(point: ComparisonPoint, source: Point) -> None:
    """As a certificate prints it, since that is what the pilot is sent."""
    if not usable_points().filter(pk=source.pk, calibration__instrument=point.comparison.item_id).exists():
        raise InputError("source", _("Choose a point of the lab's own completed calibration of the travelling item."))
    result, unit = source.result, source.section.result_unit
    point.unit = point.unit or unit

    def in_unit(text: str, is_point: bool = False) -> str:
        if unit == point.unit:
            return text
        with at("unit"):
            return plain(Decimal(digits(convert(Decimal(text), unit, point.unit, point=is_point))))

    point.value = in_unit(result.reported_value, source.section.states == "value")
    point.U, point.k = in_unit(result.reported_U), digits(result.k)


def _check_participants(point: ComparisonPoint) -> None:
    if len(point.participants) > MOST_PARTICIPANTS:
        raise InputError(
            "participants", _("A point has at most %(limit)d participants.") % {"limit": MOST_PARTICIPANTS}
        )
    seen = set()
    for number, row in enumerate(point.participants):
        scoring.participant_of(row, f"participants.{number}.")
        if not 0 < len(lab := row.get("lab", "")) <= 100 or name_key(lab) in seen:
            cause = _("“%(lab)s”: each participant needs a name of its own, of at most 100 letters.")
            raise InputError("participants", cause % {"lab": lab[:100]})
        seen.add(name_key(lab))


def _check_figures(point: ComparisonPoint) -> None:
    assigned, ours = scoring.assigned_of(point), scoring.ours_of(point)
    if point.sigma:
        scoring.read_size("sigma", point.sigma)
    if point.shared_u:
        shared = scoring.read_size("shared_u", point.shared_u, may_be_zero=True)
        if ours and assigned:
            with at("shared_u"):
                score(ours, assigned, shared=shared)
        if not point.shared_reason.strip():
            raise InputError("shared_reason", _("Say where the shared part comes from, such as the pilot's report."))


def _check_consensus(point: ComparisonPoint) -> None:
    """Too few results are no fault yet, as the participants come later."""
    if point.consensus and (point.assigned_value or point.assigned_U):
        raise InputError("consensus", _("Either give the pilot's value or choose a consensus, not both."))
    if point.consensus and point.shared_u:
        raise InputError("shared_u", _("A consensus takes the labs as independent, so no shared part can be stated."))
    if not point.consensus and (point.left_out or point.ours_left_out):
        raise InputError("consensus", _("Choose the consensus that results are left out of."))


def save_point(user: User, point: ComparisonPoint, reason: str = "") -> ComparisonPoint:
    with change(user, LAB_STAFF, reason=reason):
        point.comparison = comparison = _stored_draft(point.comparison)
        old = ComparisonPoint.objects.filter(pk=point.pk).first() if point.pk else None
        if old and old.comparison_id != comparison.pk:
            raise ValidationError({"comparison": _("A point cannot move to another round.")})
        if old and old.unit != point.unit and point.participants and point.participants == old.participants:
            raise ValidationError({"unit": _("The participants' results are in the present unit. Remove them first.")})
        if not old and comparison.points.count() >= MOST_POINTS:
            raise ValidationError(_("A round has at most %(limit)d points.") % {"limit": MOST_POINTS})
        with refusing_at("unit"):
            check_unit(point.unit)
            if point.source:
                typed = (point.value, point.U)
                _take_result(point, point.source)
                if typed not in (("", ""), (point.value, point.U), old and (old.value, old.U)):
                    raise InputError("value", _("Either take our result from a calibration or type it, not both."))
            _check_consensus(point)
            _check_figures(point)
            _check_participants(point)
        point.full_clean()
        point.save()
        comparison.touch()
        return point


def remove_point(user: User, point: ComparisonPoint) -> Comparison:
    with change(user, LAB_STAFF):
        comparison = _stored_draft(point.comparison)
        point.delete()
        comparison.touch()
        return comparison


def discard_comparison(user: User, comparison: Comparison, version: int | None = None) -> None:
    with change(user, LAB_STAFF, "discard"):
        stored = _stored_draft(comparison)
        stored.check_version(version)
        stored.delete()


def _nonconformity(comparison: Comparison, failed: list[scoring.ScoredPoint]) -> Nonconformity:
    lines = [_("Pilot: %(pilot)s. Measured on %(day)s.") % {"pilot": comparison.pilot, "day": comparison.measured_on}]
    if supported := ", ".join(map(str, comparison.supported.all())):
        lines.append(_("It was to support the scope: %(lines)s.") % {"lines": supported})
    for each in failed:
        assert each.ours and each.ours.scores and each.ours.scores.En
        lines.append(f"{each.point}: En = {each.ours.scores.En.value:.3f}")
    title = _("Comparison failed: %(title)s") % {"title": comparison.title}
    description = "\n".join(lines)[:5000]
    return Nonconformity(title=title[:300], description=description, source=Nonconformity.Source.COMPARISON)


def evaluate_comparison(user: User, comparison: Comparison, version: int | None = None) -> Comparison:
    """Passes when our result does at every point. Only a draft is evaluated, so a failure opens one nonconformity."""
    with change(user, MANAGERS, "evaluate"):
        comparison = _stored_draft(comparison)
        comparison.check_version(version)
        comparison.limit_passes = scoring.limit_passes(comparison)
        scored = scoring.score_round(comparison)
        if not scored:
            raise ValidationError(_("Add a point with our result and the assigned value first."))
        if problems := [f"{each.point}: {each.problem}" for each in scored if each.problem]:
            raise ValidationError(problems)
        for each in scored:
            each.point.sharing = asdict(each.sharing)
            each.point.save()
        if failed := [each for each in scored if each.ours and not each.ours.passes]:
            comparison.nonconformity = open_nonconformity(user, _nonconformity(comparison, failed))
        comparison.status = Comparison.Status.FAILED if failed else Comparison.Status.PASSED
        comparison.evaluated_by, comparison.evaluated_at = user, timezone.now()
        comparison.save()
        if comparison.nonconformity:
            nonconformity_changed.send(Nonconformity, nonconformity=comparison.nonconformity, user=user)
        return comparison
