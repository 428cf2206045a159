"""Doubts about what a certificate says or would say, whatever the standards were like."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import cache, cached_property

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from budgets.scope.lookup import ScopeInForce, scope_on, suspensions_on
from budgets.scope.models import Suspension
from certificates.issuing.misstatements import misstated_verdict
from certificates.issuing.models import Certificate
from certificates.issuing.selection import in_force
from certificates.quality.doubts.uses import results_of
from instruments.calibrations.coverage import line_at
from instruments.doubts.doubt import Doubt, Kind, State
from instruments.records.calibrations import Calibration, Result, Section
from labsite.core.lab.models import LabSettings


def retracted(calibration: Calibration, certificate: Certificate) -> Doubt:
    """For a calibration that was corrected or withdrawn while its certificate is still in force."""
    retraction, successor = calibration.retraction, in_force(calibration)
    named = {"calibration": calibration.reference, "reason": retraction.reason[:300]}
    doubt = Doubt(
        key=f"retracted:{calibration.pk}",
        kind=Kind.RETRACTED,
        state=State.CONFIRMED,
        on=timezone.localdate(retraction.at),
        text=_("The calibration %(calibration)s was withdrawn: %(reason)s") % named,
        url=calibration.get_absolute_url(),
        step=_("Withdraw its certificate too."),
        step_url=certificate.get_absolute_url(),
    )
    if successor is None:
        return doubt
    said = [(each.performed_on, each.customer_id, results_of(each.pk)) for each in (calibration, successor)]
    if said[0] == said[1]:
        state, text = (
            State.HARMLESS,
            _("The calibration %(calibration)s was corrected, with the same results: %(reason)s"),
        )
    else:
        state, text = State.CONFIRMED, _("The calibration %(calibration)s was corrected: %(reason)s")
    step = _("Amend its certificate.")
    return replace(doubt, state=state, text=text % named, url=successor.get_absolute_url(), step=step)


def misstated(certificate: Certificate) -> Iterator[Doubt]:
    if text := misstated_verdict(certificate):
        yield Doubt(
            key=f"statement:{certificate.pk}",
            kind=Kind.STATEMENT,
            state=State.CONFIRMED,
            on=certificate.issued_on or date.min,
            text=f"{certificate.number}: {text}",
            url=certificate.get_absolute_url(),
            step=_("Amend the certificate."),
            step_url=certificate.get_absolute_url(),
            certificate=certificate.pk,
        )


def _places(results: Iterable[Result]) -> list[tuple[Section, float]]:
    return [(each.point.section, each.at) for each in results]


class Accreditation:
    """A claim needs the accreditation and the line on the day of the work, and on the day of issue."""

    def __init__(self, lab: LabSettings) -> None:
        self.lab = lab
        self._scope_on, self._suspensions_on = cache(scope_on), cache(suspensions_on)
        self.lines_of = cache(self._lines_of)

    @cached_property
    def _any_suspension(self) -> bool:
        return Suspension.objects.exists()

    def _unsuspended(self, day: date) -> ScopeInForce:
        scope = self._scope_on(day)
        return replace(scope, lines=scope.lines + scope.suspended, suspended=())

    def lines_at(
        self, calibration: Calibration, places: Iterable[tuple[Section, float]], day: date
    ) -> list[int | None]:
        """The capability that each point falls under in that day's scope, whether or not it is suspended."""
        scope = self._unsuspended(day)
        found = (line_at(scope, calibration, section, at) if section.procedure_id else None for section, at in places)
        return [match.capability_id if match else None for match in found]

    def _lines_of(self, calibration: Calibration) -> list[tuple[Result, int | None]]:
        """In the order of the certificate's rows."""
        rows = Result.objects.filter(calibration=calibration).defer("components", "document", "budget")
        ordered = rows.select_related("point__section__procedure").order_by(
            "point__section__position", "point__position"
        )
        results = list(ordered)
        return list(zip(results, self.lines_at(calibration, _places(results), calibration.performed_on), strict=True))

    def _suspended(self, *days: date) -> dict[int, Suspension]:
        if not self._any_suspension:
            return {}
        return {line: each for day in days for line, each in self._suspensions_on(day).items()}

    def _ended(self) -> Doubt:
        until = self.lab.accredited_until or date.min
        text = _("The lab's accreditation ended on %(day)s.") % {"day": until}
        return Doubt(key=f"accreditation:{until}", kind=Kind.ACCREDITATION, on=until, text=text, url=reverse("lab"))

    def _suspension(self, suspension: Suspension) -> Doubt:
        text = _("Line %(line)d of the scope was suspended from %(day)s: %(reason)s")
        return Doubt(
            key=f"suspension:{suspension.pk}",
            kind=Kind.ACCREDITATION,
            on=suspension.first_day,
            text=text
            % {"line": suspension.capability_id, "day": suspension.first_day, "reason": suspension.reason[:300]},
            url=suspension.get_absolute_url(),
        )

    def _lost(self, calibration: Calibration, today: date) -> Iterator[Doubt]:
        day, now = calibration.performed_on, self._scope_on(today)
        suspended = self._suspended(today)
        if self.lab.accredited_on(today) and now.version == self._scope_on(day).version and not suspended:
            return
        # What was outside on the day of the work claims nothing anyway.
        earlier = self._suspended(day)
        lines = self.lines_of(calibration)
        claimed = [each for each, line in lines if line and each.cmc is not None and line not in earlier]
        if not claimed or not self.lab.accredited_on(day):
            return
        if not self.lab.accredited_on(today):
            yield self._ended()
            return
        for line in dict.fromkeys(self.lines_at(calibration, _places(claimed), today)):
            if line is None:
                yield Doubt(
                    key=f"scope:{now.version.pk if now.version else 0}",
                    kind=Kind.ACCREDITATION,
                    on=now.version.valid_from or today if now.version else today,
                    text=_("The scope covered these results on the day of the work, but today it does not cover all."),
                    url=reverse("scopes"),
                )
            elif line in suspended:
                yield self._suspension(suspended[line])

    def before_issue(self, calibration: Calibration) -> Iterator[Doubt]:
        step = _("Wait until that ends, or have a quality manager accept issuing these results as not accredited.")
        for doubt in self._lost(calibration, self.lab.today()):
            yield replace(doubt, step=step, can_be_accepted=True, only_before_issue=True)

    def of_issued(self, calibration: Calibration, certificate: Certificate) -> Iterator[Doubt]:
        issued_on = certificate.issued_on or date.min
        suspended = self._suspended(calibration.performed_on, issued_on)
        has_ended = issued_on > (self.lab.accredited_until or date.max)
        if not (suspended or has_ended) or certificate.content.accreditation is None:
            return
        rows = zip(certificate.content.rows, self.lines_of(calibration), strict=False)
        lines = dict.fromkeys(line for row, (_result, line) in rows if row.accredited and line in suspended)
        causes = [self._ended()] if has_ended else [self._suspension(suspended[line]) for line in lines if line]
        for doubt in causes:
            text = _("%(number)s claims the accreditation all the same.") % {"number": certificate.number}
            yield replace(
                doubt,
                key=f"claimed:{doubt.key}",
                text=f"{doubt.text} {text}",
                step=_("Amend the certificate, or have a quality manager accept it."),
                step_url=certificate.get_absolute_url(),
                can_be_accepted=True,
                certificate=certificate.pk,
            )
