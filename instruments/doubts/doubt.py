"""A doubt is dated evidence against something that a result rests on. It is derived from the records, never typed."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy


class State(models.TextChoices):
    """From the least serious."""

    HARMLESS = "harmless", pgettext_lazy("a doubt", "Harmless")
    ACCEPTED = "accepted", pgettext_lazy("a doubt", "Accepted")
    OPEN = "open", pgettext_lazy("a doubt", "In doubt")
    CONFIRMED = "confirmed", pgettext_lazy("a doubt", "Found wrong")


class Kind(models.TextChoices):
    FOUND = "found", _("A later calibration of a standard")
    CORRECTED = "corrected", _("A corrected calibration of a standard")
    SHIFT = "shift", _("A stated shift of a standard")
    SPECIFICATION = "specification", _("A corrected specification")
    CHECK = "check", _("An intermediate check")
    EVENT = "event", _("Damage to a standard, or work on it")
    LINK = "link", _("A broken link in the chain")
    ROOM = "room", _("The instrument that measured the room's conditions")
    NAMED = "named", _("A nonconformity")
    RETRACTED = "retracted", _("A corrected or withdrawn calibration")
    ACCREDITATION = "accreditation", _("The accreditation")
    STATEMENT = "statement", _("The statement of conformity")


HOLDING = (State.OPEN, State.CONFIRMED)
TONES = {State.HARMLESS: "good", State.ACCEPTED: "neutral", State.OPEN: "warning", State.CONFIRMED: "bad"}


@dataclass(frozen=True)
class Settlement:
    by: str
    on: date
    reason: str


@dataclass(frozen=True, kw_only=True)
class Doubt:
    # The same for every result that this evidence reaches.
    key: str
    kind: Kind
    state: State = State.OPEN
    on: date
    text: str
    # The evidence.
    url: str
    # What to do next, as a sentence, and where.
    step: str = ""
    step_url: str = ""
    # Whether a manager may accept it directly, and not by a decision in a nonconformity.
    can_be_accepted: bool = False
    nonconformity: int | None = None
    # Set where it is about one certificate's words, and not about the results. An amendment is free of it.
    certificate: int | None = None
    # It stops a certificate from being issued now, and says nothing against the results or an issued one.
    only_before_issue: bool = False
    settlement: Settlement | None = None

    @property
    def holds(self) -> bool:
        return self.state in HOLDING

    @property
    def is_about_results(self) -> bool:
        """Not about one certificate's words, nor about issuing one."""
        return self.certificate is None and not self.only_before_issue

    @property
    def tone(self) -> str:
        return TONES[self.state]

    @property
    def message(self) -> str:
        return f"{self.text} {self.step}".strip()


def gravest_first(doubts: Iterable[Doubt]) -> list[Doubt]:
    """Each piece of evidence once, in its gravest state."""
    ordered = sorted(doubts, key=lambda doubt: (-State.values.index(doubt.state), doubt.on, doubt.key))
    first: dict[str, Doubt] = {}
    for doubt in ordered:
        first.setdefault(doubt.key, doubt)
    return list(first.values())


def gravest_holding(doubts: Iterable[Doubt]) -> Doubt | None:
    return next((doubt for doubt in gravest_first(doubts) if doubt.holds), None)
