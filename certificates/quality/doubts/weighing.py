"""How much other values of a standard change a calibration, and what that makes of the doubt."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from django.urls import reverse
from django.utils.translation import gettext as _

from certificates.engine.impact import Effect
from certificates.quality.doubts.models import Recomputed
from certificates.quality.doubts.revaluations import Revaluation
from certificates.quality.doubts.settling import settled_by
from certificates.quality.impact.models import Affected
from certificates.quality.impact.tracing import Tracer
from certificates.quality.nonconformities.rulings import accepts, confirms, decides
from instruments.doubts.doubt import Doubt, Kind, State
from instruments.engine.standing import ALTERING_EVENTS
from instruments.records.register import Event


def premise_of(revaluation: Revaluation) -> str:
    """Names all that an effect depends on. A repair may come on record after the calibration that followed it."""
    question, repairs = revaluation.question, 0
    if revaluation.kind == Kind.FOUND:
        events, standard = Event.objects.filter(kind__in=ALTERING_EVENTS), question.subject.instrument_id
        repairs = (events.filter(instrument=standard) | events.filter(instrument__parent=standard)).count()
    return f"{revaluation.key}:{question.subject_id}:{question.evidence_id}:{question.since}:{repairs}"


class EffectWeigher:
    """Reads the effects that are known and works out the rest. It writes nothing: `fresh` has what is worth keeping."""

    def __init__(self) -> None:
        self.fresh: list[Recomputed] = []

    def assessed(self, revaluation: Revaluation, calibrations: Collection[int]) -> dict[int, Effect]:
        """From the reports on record."""
        same = [each for each in revaluation.saved if each.since == revaluation.question.since]
        rows = Affected.objects.filter(assessment__in=same, calibration__in=calibrations).order_by("assessment")
        return {pk: Effect(effect) for pk, effect in rows.values_list("calibration", "effect")} if same else {}

    def weigh(self, revaluation: Revaluation, calibrations: Collection[int]) -> dict[int, Effect]:
        premise = premise_of(revaluation)
        kept = Recomputed.objects.filter(premise=premise, calibration__in=calibrations)
        effects = {pk: Effect(effect) for pk, effect in kept.values_list("calibration", "effect")}
        if missing := sorted(set(calibrations) - set(effects)):
            for each in Tracer(revaluation.question).trace(among=dict.fromkeys(missing, 1)):
                effects[each.calibration_id] = Effect(each.effect)
                self.fresh.append(Recomputed(premise=premise, calibration_id=each.calibration_id, effect=each.effect))
        return effects


def _consequences() -> Mapping[Effect, str]:
    return {
        Effect.VERDICT: _("A verdict changes."),
        Effect.UNKNOWN: _("A result cannot be recomputed, because the standard's true value there is not known."),
        Effect.BEYOND_U: _("A result moves by more than its U."),
        Effect.FIGURES: _("No verdict changes, and no result moves by more than its U."),
        Effect.NONE: _("No printed figure changes."),
    }


def undecided(revaluation: Revaluation, consequence: str = "") -> Doubt:
    question, nonconformity = revaluation.question, revaluation.nonconformity
    evidence = nonconformity or question.evidence or question.subject
    doubt = Doubt(
        key=revaluation.key,
        kind=revaluation.kind,
        on=revaluation.on,
        text=f"{question.premise} {consequence}".strip(),
        url=evidence.get_absolute_url(),
        nonconformity=nonconformity.pk if nonconformity else None,
    )
    if nonconformity and nonconformity.is_open:
        step = _("A quality manager decides in %(reference)s: accept the results, amend them or recall the items.")
        return replace(doubt, step=step % {"reference": nonconformity.reference}, step_url=doubt.url)
    return replace(
        doubt,
        step=_("Assess the impact, or have a quality manager accept the results."),
        step_url=reverse("impact", args=[question.subject_id]),
        can_be_accepted=True,
    )


def _confirmed(doubt: Doubt, revaluation: Revaluation, effect: Effect) -> Doubt:
    assert revaluation.ruling
    nonconformity = revaluation.ruling.nonconformity
    if effect == Effect.UNKNOWN:
        step = _("Withdraw this calibration, and calibrate the item again.")
    else:
        step = _(
            "Correct this calibration, which then takes the better value, or draft all amendments in %(reference)s."
        )
    return replace(
        doubt,
        state=State.CONFIRMED,
        step=step % {"reference": nonconformity.reference},
        step_url=nonconformity.get_absolute_url(),
        can_be_accepted=False,
        settlement=settled_by(revaluation.ruling),
    )


def judge(revaluation: Revaluation, effect: Effect, *, is_assessed: bool, is_certified: bool) -> Doubt:
    doubt, ruling = undecided(revaluation, _consequences()[effect]), revaluation.ruling
    quiet = replace(doubt, step="", step_url="", can_be_accepted=False)
    # Figures that are known to be wrong are not printed, however little they are off.
    if confirms(ruling) and effect >= (Effect.BEYOND_U if is_certified else Effect.FIGURES):
        return _confirmed(doubt, revaluation, effect)
    if effect >= Effect.BEYOND_U:
        return (
            replace(quiet, state=State.ACCEPTED, settlement=settled_by(ruling)) if ruling and accepts(ruling) else doubt
        )
    nonconformity = revaluation.nonconformity
    is_pending = nonconformity and nonconformity.is_open and not decides(ruling)
    if revaluation.kind == Kind.SHIFT and is_pending and not is_assessed:
        # The manager decides on the report, so the report must hold all the work.
        text = _("These results have not been assessed.")
        again = reverse("impact", args=[revaluation.question.subject_id])
        return replace(undecided(revaluation, text), step=_("Assess the impact again."), step_url=again)
    return replace(quiet, state=State.HARMLESS, settlement=settled_by(ruling) if ruling and decides(ruling) else None)


def taken(revaluation: Revaluation) -> Doubt:
    """For work that has the confirmed values in it."""
    doubt = undecided(revaluation, _("This was confirmed, and the better value is used."))
    settlement = settled_by(revaluation.ruling) if revaluation.ruling else None
    return replace(doubt, state=State.HARMLESS, step="", step_url="", can_be_accepted=False, settlement=settlement)
