"""What a certificate says around its results."""

from functools import partial

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from reportlab.platypus import Flowable

from certificates.engine import wording
from certificates.engine.changes import SUBJECTS
from certificates.engine.columns import NAMES
from certificates.engine.snapshot import Change, Method, Snapshot
from certificates.issuing.pdf import results
from certificates.issuing.pdf.typesetter import SMALL, Typesetter, Words, worded_table
from instruments.engine.bindings import CONDITION_UNITS
from labsite.metrology import notation

# An amendment lists this many changes, and counts the rest.
MOST_CHANGES = 40


def _part(voice: Typesetter, heading: Words, *paragraphs: Words) -> list[Flowable]:
    said = [voice.text(words) for words in paragraphs if voice.line(words)]
    return [voice.heading(heading), *said] if said else []


def _change(voice: Typesetter, change: Change) -> list[Words]:
    def shown(text: str) -> Words:
        if not text:
            return "—"
        if change.subject in ("verdict", "conformity"):
            return _(wording.VERDICT_NAMES[text])
        if change.subject.endswith("_on"):
            return voice.day(text)
        if change.subject in CONDITION_UNITS:
            return voice.quantity(text, CONDITION_UNITS[change.subject])
        if change.subject in ("result", "limits", *NAMES):
            return " ".join(
                voice.number(word) if word[-1] in ")∞0123456789" else notation.local_unit(word, voice.language)
                for word in text.split()
            )
        return text if len(text) <= 600 else text[:600] + "…"

    def subject(language: str) -> str:
        place = notation.local_expression(change.place, language)
        return ", ".join(filter(None, [gettext(SUBJECTS[change.subject]), place]))

    return [subject, shown(change.old), shown(change.new)]


def _amendment(voice: Typesetter, snapshot: Snapshot) -> list[Flowable]:
    if not (amendment := snapshot.amendment):
        return []
    story = _part(voice, _("Reason for the amendment"), amendment.reason)
    story.append(voice.heading(_("What has changed")))
    if amendment.description:
        story.append(voice.text(amendment.description))
    if changes := amendment.changes:
        rows = [_change(voice, change) for change in changes[:MOST_CHANGES]]
        story.append(worded_table(voice, [_("Subject"), _("Was"), _("Is now")], rows, [1, 1.2, 1.2]))
    if (more := len(changes) - MOST_CHANGES) > 0:
        story.append(voice.text(lambda language: gettext("Further changes: %(count)d.") % {"count": more}, SMALL))
    return story


def _conditions(snapshot: Snapshot, language: str) -> str:
    return " · ".join(
        f"{gettext(SUBJECTS[name])}: {notation.local_quantity(getattr(snapshot, name), unit, language)}"
        for name, unit in CONDITION_UNITS.items()
        if getattr(snapshot, name)
    )


def _traceability(voice: Typesetter, snapshot: Snapshot) -> list[Flowable]:
    story = _part(voice, _("Traceability"), lambda language: wording.traceability(snapshot))
    rows: list[list[Words]] = [
        [
            used.description,
            "\n".join(filter(None, [used.asset, used.serial])),
            used.calibrated_by,
            used.certificate,
            voice.day(used.calibrated_on),
            voice.day(used.due_on),
        ]
        for used in snapshot.standards
    ]
    head: list[Words] = [
        _("Standard used"),
        _("Identification"),
        _("Calibrated by"),
        _("Certificate"),
        _("Date"),
        _("Valid until"),
    ]
    return [*story, worded_table(voice, head, rows, [23, 15, 20.5, 20.5, 12, 12.5])] if rows else story


def _conformity(voice: Typesetter, snapshot: Snapshot) -> list[Flowable]:
    if not snapshot.decision_rule:
        return []

    def rule(language: str) -> str:
        text = snapshot.decision_rule[snapshot.languages.index(language)]
        agreed = gettext("Agreed with the customer: %(agreement)s") % {"agreement": snapshot.rule_agreement}
        return gettext("Decision rule") + f". {text} {agreed if snapshot.rule_agreement else ''}"

    return _part(
        voice,
        _("Statement of conformity"),
        lambda language: wording.conformity(snapshot),
        rule,
        lambda language: wording.definitions(snapshot),
    )


def _method(method: Method, language: str) -> str:
    return f"{method.name_in(language)}. {method.text_in(language)}"


def body(voice: Typesetter, snapshot: Snapshot) -> list[Flowable]:
    methods = [partial(_method, method) for method in snapshot.methods]
    supplied: list[Words] = [snapshot.supplied_data, lambda language: wording.supplied_data()]
    return [
        *_amendment(voice, snapshot),
        *_part(voice, _("Method"), *methods),
        *_part(voice, _("Deviations from the method"), snapshot.deviations),
        *_part(voice, _("Ambient conditions"), lambda language: _conditions(snapshot, language)),
        *_traceability(voice, snapshot),
        *results.results(voice, snapshot),
        *_part(voice, _("Uncertainty"), lambda language: wording.uncertainty(snapshot, language)),
        *_conformity(voice, snapshot),
        *(_part(voice, _("Data supplied by others"), *supplied) if snapshot.supplied_data else []),
        *_part(voice, _("Remarks"), snapshot.remarks),
        *results.budgets(voice, snapshot),
        *results.annexes(voice, snapshot),
    ]
