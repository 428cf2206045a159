from dataclasses import asdict
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from instruments.intervals.models import Extension, Proposal, Usage
from instruments.intervals.review import Review
from instruments.records.register import Instrument
from instruments.register.services import save_instrument
from instruments.register.validation import Refusals
from labsite.core.accounts.models import User
from labsite.core.audit.trail import change
from labsite.core.errors import require_reason
from labsite.core.lab.models import lab_today
from labsite.core.roles import LAB_STAFF, MANAGERS


def _whole(instrument: Instrument) -> Instrument:
    """As it is stored now."""
    if instrument.parent:
        raise ValidationError(_("A member has the interval of its set, %(set)s.") % {"set": instrument.parent})
    return Instrument.objects.get(pk=instrument.pk)


def extend_due_date(user: User, instrument: Instrument, until: date, reason: str) -> Extension:
    """Counts from today: days on which the instrument was already overdue stay so."""
    with change(user, MANAGERS, "extend", reason):
        require_reason(reason)
        today = lab_today()
        calibration = _whole(instrument).calibration_on(today)
        standing = instrument.standing_under(calibration, today)
        if standing.state not in ("valid", "overdue"):
            raise ValidationError(_("This cannot be extended: it %(reason)s.") % {"reason": standing.reason})
        if not (calibration and calibration.due_on and standing.due_on):
            raise ValidationError(_("Its calibration has no due date to extend."))
        if until < today:
            raise ValidationError({"until": _("This date has passed.")})
        if until <= standing.due_on:
            raise ValidationError({"until": _("It is already valid until %(day)s.") % {"day": standing.due_on}})
        if until - calibration.due_on > (length := calibration.due_on - calibration.performed_on):
            cause = _("Extensions can at most double a calibration's term, which is until %(day)s.")
            raise ValidationError({"until": cause % {"day": calibration.due_on + length}})
        extension = Extension.objects.create(
            calibration=calibration, until=until, reason=reason.strip(), approved_by=user, approved_on=today
        )
        instrument.refresh_standing()
        return extension


def log_usage(user: User, usage: Usage) -> Usage:
    with change(user, LAB_STAFF):
        usage.recorded_by = user
        refusals = Refusals(usage)
        refusals.unless_past("on", usage.on)
        refusals.raise_any()
        _whole(usage.instrument)
        usage.save()
        return usage


def remove_usage(user: User, usage: Usage, reason: str) -> None:
    with change(user, LAB_STAFF, reason=reason):
        require_reason(reason)
        usage.delete()


def propose_interval(user: User, instrument: Instrument, method: str) -> Proposal:
    """Puts a method's interval to the managers, in place of any proposal that still waits."""
    with change(user, LAB_STAFF):
        if method not in Proposal.Method.values:
            raise ValidationError({"method": _("There is no such method.")})
        instrument = _whole(instrument)
        advice = Review(instrument).advice(method)
        if advice.months is None:
            raise ValidationError({"method": " ".join(advice.reasoning)})
        for waiting in instrument.proposals.filter(status=Proposal.Status.PROPOSED):
            waiting.status = Proposal.Status.SUPERSEDED
            waiting.save()
        return Proposal.objects.create(
            instrument=instrument,
            method=method,
            current_months=instrument.interval_months,
            months=advice.months,
            reasoning="\n".join(advice.reasoning),
            plot=asdict(advice.plot) if advice.plot else None,
            proposed_by=user,
            proposed_on=lab_today(),
        )


def _decide(user: User, proposal: Proposal, status: str, rejection: str = "") -> None:
    proposal.refresh_from_db()
    if proposal.status != Proposal.Status.PROPOSED:
        raise ValidationError(_("This proposal no longer waits for a decision."))
    proposal.status, proposal.rejection = status, rejection
    proposal.decided_by, proposal.decided_on = user, lab_today()
    proposal.save()


def is_outdated(proposal: Proposal) -> bool:
    """Whether its method, on today's records, would no longer make the same proposal."""
    instrument = Instrument.objects.get(pk=proposal.instrument_id)
    if instrument.interval_months != proposal.current_months:
        return True
    return Review(instrument).advice(proposal.method).months != proposal.months


def approve_proposal(user: User, proposal: Proposal) -> Proposal:
    """The interval applies from the next calibration: no due date that is already set moves."""
    with change(user, MANAGERS, "approve"):
        waiting = Proposal.objects.filter(pk=proposal.pk, status=Proposal.Status.PROPOSED).exists()
        if waiting and is_outdated(proposal):
            raise ValidationError(_("The interval or the history has changed since. Make a new proposal."))
        _decide(user, proposal, Proposal.Status.APPROVED)
        instrument = _whole(proposal.instrument)
        instrument.interval_months = proposal.months
        save_instrument(user, instrument, f"{proposal.get_method_display()}: {proposal.reasoning}")
        return proposal


def reject_proposal(user: User, proposal: Proposal, reason: str) -> Proposal:
    with change(user, MANAGERS, "reject", reason):
        require_reason(reason)
        _decide(user, proposal, Proposal.Status.REJECTED, reason.strip())
        return proposal
