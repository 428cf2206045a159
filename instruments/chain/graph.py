"""The traceability chain above a calibration. It is derived from the standards that were used, never typed in."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from typing import Any

from django.db.models import (
    Case,
    Count,
    Exists,
    Max,
    Min,
    OuterRef,
    Prefetch,
    Q,
    QuerySet,
    When,
    prefetch_related_objects,
)
from django.db.models.functions import Greatest
from django.utils.translation import gettext as _

from instruments.engine.links import Finding, LinkFacts, judge
from instruments.records.calibrations import Calibration, Result, Retraction, Section, StandardUse
from instruments.records.members import is_among
from instruments.records.register import Event, Instrument
from instruments.records.specifications import SpecificationUse
from labsite.core.lab.models import LabSettings


@dataclass(frozen=True)
class Link:
    """A calibration as it stood on the day that `user` relied on it. The chain's first link has no user."""

    calibration: Calibration
    user: Calibration | None
    day: date
    slots: tuple[str, ...]
    findings: tuple[Finding, ...]

    @property
    def faults(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.holds]

    @property
    def holds(self) -> bool:
        return not self.faults

    def describe_faults(self) -> Iterator[str]:
        for fault in self.faults:
            named = {"calibration": self.calibration, "element": fault.label, "reason": fault.reason}
            yield _("%(calibration)s fails “%(element)s”. %(reason)s") % named


@dataclass
class Chain:
    """`links` starts with the root's. A shared ancestor has a link for each calibration that used it."""

    root: Calibration
    links: list[Link] = field(default_factory=list)

    @property
    def calibrations(self) -> list[Calibration]:
        return list({link.calibration.pk: link.calibration for link in self.links}.values())

    @property
    def holds(self) -> bool:
        return all(link.holds for link in self.links)

    @property
    def faults(self) -> list[str]:
        return list(dict.fromkeys(fault for link in self.links for fault in link.describe_faults()))

    def depths(self) -> dict[int, int]:
        """By calibration: the length of the longest way to it from the root."""
        depths, changed = {self.root.pk: 0}, True
        while changed:
            changed = False
            for link in self.links:
                if link.user and depths.get(link.calibration.pk, -1) <= depths.get(link.user.pk, -2):
                    depths[link.calibration.pk], changed = depths[link.user.pk] + 1, True
        return depths


@cache
def _with_facts() -> QuerySet[Calibration]:
    """Built once, as is `_summaries`: building such a query takes longer than running it."""
    on_members = Event.objects.filter(instrument__parent=OuterRef("instrument"))
    calibrations = Calibration.objects.select_related("instrument", "retraction").order_by()
    specified: Any = SpecificationUse.objects.select_related("specification__correction")
    return calibrations.annotate(has_member_events=Exists(on_members)).prefetch_related(
        "extensions",
        "replaces__extensions",
        "instrument__events",
        "standarduses",
        Prefetch("specificationuses", specified),
        Prefetch("sections", Section.objects.select_related("procedure")),
    )


@cache
def _summaries() -> QuerySet[Result, Any]:
    handed_down = Case(When(raised_to_cmc=True, then=Greatest("U", "cmc")), default="U")
    by_section = Result.objects.order_by().values_list("point__section")
    return by_section.annotate(point_count=Count("id"), least_U=Min(handed_down), largest_U=Max(handed_down))


def _summarise_sections(calibrations: dict[int, Calibration]) -> None:
    summaries = {section: figures for section, *figures in _summaries().filter(calibration__in=list(calibrations))}
    for calibration in calibrations.values():
        for section in calibration.sections.all():
            count, least, largest = summaries.get(section.pk, (None, None, None))
            vars(section).update(point_count=count, least_U=least, largest_U=largest)


def _add_eventful_members(calibrations: Iterable[Calibration]) -> None:
    """A member with no event of its own is as fit as its set."""
    if sets := [each.instrument for each in calibrations if vars(each)["has_member_events"]]:
        eventful = Instrument.objects.filter(Exists(Event.objects.filter(instrument=OuterRef("pk"))))
        prefetch_related_objects(sets, Prefetch("members", eventful.prefetch_related("events"), "members_with_events"))


def load_ancestry(ids: Iterable[int]) -> dict[int, Calibration]:
    """These calibrations and all above them, with their corrections to the same figures.

    It takes one query for each level of depth and a few more, however wide.
    """
    found: set[int] = set()
    level = set(ids)
    while level:
        found |= level
        above = StandardUse.objects.filter(calibration__in=level).order_by().values_list("source")
        no_news = Q(changes_figures=False) | Q(is_recomputation=True)
        reworded = Retraction.objects.filter(no_news, calibration__in=level).values_list("replacement")
        level = {pk for (pk,) in above.union(reworded) if pk is not None} - found
    if not (unordered := _with_facts().in_bulk(found)):
        return {}
    latest_first = sorted(unordered.values(), key=lambda each: (each.performed_on, each.pk), reverse=True)
    loaded = {each.pk: each for each in latest_first}
    _summarise_sections(loaded)
    _add_eventful_members(latest_first)
    return loaded


def _as_reworded(loaded: dict[int, Calibration], calibration: Calibration) -> Calibration:
    """The last version with the same readings. What it says, and what became of it, holds for the earlier ones."""
    while calibration.is_retracted and (pk := calibration.retraction.replacement_id):
        if calibration.retraction.changes_figures and not calibration.retraction.is_recomputation:
            break
        calibration = loaded[pk]
    return calibration


def _facts(
    calibration: Calibration, instrument: Instrument, day: date, lab: LabSettings, pieces: Sequence[Any]
) -> LinkFacts:
    used = [member for member in getattr(instrument, "members_with_events", ()) if is_among(member, pieces)]
    sections = list(calibration.sections.all())
    procedures = dict.fromkeys(str(section.procedure) for section in sections if section.procedure)
    retraction = calibration.retraction if calibration.is_retracted else None
    replaced = retraction is not None and retraction.replacement_id is not None
    outside = calibration.is_outside
    own_accreditation = lab.accreditation_number and f"{lab.accreditation_body} {lab.accreditation_number}".strip()
    return LinkFacts(
        outside=outside,
        performed_on=calibration.performed_on,
        route=calibration.route,
        standards=len(calibration.standarduses.all()),
        points=sum(getattr(section, "point_count", 0) or 0 for section in sections),
        method="; ".join(procedures) or calibration.method,
        has_file=calibration.file_id is not None,
        accreditation=calibration.accreditation if outside else own_accreditation,
        accredited_from=calibration.accredited_from if outside else lab.accredited_from,
        accredited_until=calibration.accredited_until if outside else lab.accredited_until,
        standing=instrument.standing_under(calibration, day),
        withdrawn=retraction.reason if retraction and not replaced else "",
        corrected=retraction.reason if retraction and replaced and retraction.changes_figures else "",
        pieces=tuple((member.asset, member.standing_under(calibration, day)) for member in used),
    )


def links_above(loaded: dict[int, Calibration], user: Calibration, lab: LabSettings) -> Iterator[Link]:
    """One for each calibration that `user` relied on itself."""
    by_source: dict[int, list[StandardUse]] = {}
    for use in user.standarduses.all():
        if use.source_id is not None:
            by_source.setdefault(use.source_id, []).append(use)
    for source_id, uses in by_source.items():
        source, slots = loaded[source_id], tuple(dict.fromkeys(use.slot for use in uses))
        used = [piece for use in uses for piece in use.pieces]
        facts = _facts(_as_reworded(loaded, source), source.instrument, user.performed_on, lab, used)
        places = {(use.section_id, use.slot) for use in uses}
        cited = (each.citation for each in user.specificationuses.all() if (each.section_id, each.slot) in places)
        facts = replace(facts, specification="; ".join(dict.fromkeys(cited)))
        yield Link(source, user, user.performed_on, slots, judge(facts, as_standard=True))


def build_chain(
    loaded: dict[int, Calibration],
    root_id: int,
    lab: LabSettings,
    day: date | None = None,
    item: Instrument | None = None,
    pieces: Sequence[Any] = (),
) -> Chain:
    """Needs no query, so many chains can be built from one `load_ancestry`. `pieces` are those of a use of the root."""
    root = loaded[root_id]
    facts = _facts(_as_reworded(loaded, root), item or root.instrument, day or root.performed_on, lab, pieces)
    findings = judge(facts, as_standard=bool(day and root.instrument.level))
    # On its own day an item need not be fit for use: it may well be in quarantine until it is calibrated.
    chain = Chain(root, [Link(root, None, day or root.performed_on, (), findings if day else findings[:-1])])
    waiting, seen = [root], {root.pk}
    for user in waiting:
        for link in links_above(loaded, user, lab):
            chain.links.append(link)
            if link.calibration.pk not in seen:
                seen.add(link.calibration.pk)
                waiting.append(link.calibration)
    return chain


def chain_of(calibration: Calibration, day: date | None = None, item: Instrument | None = None) -> Chain:
    """The chain of a completed calibration. With a `day`, its item (or that member of it) is judged on that day too."""
    return build_chain(load_ancestry([calibration.pk]), calibration.pk, LabSettings.load(), day, item)


def chain_on(instrument: Instrument, day: date) -> Chain | None:
    calibration = instrument.calibration_on(day)
    return chain_of(calibration, day, instrument) if calibration else None
