"""Every standard over a period: its calibrations, validity, events, extensions, checks and uses."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from certificates.engine.validity import DAY, Fitness, spans_of
from certificates.reports.chains import Chains, Data, instrument_data
from certificates.reports.doubts import about_results, gathered_by_evidence, with_doubts
from instruments.chain.graph import Chain, Link
from instruments.chain.weighed_links import as_weighed_for_its_user
from instruments.doubts.asking import doubt_source
from instruments.doubts.doubt import Doubt
from instruments.doubts.models import Flag
from instruments.intervals.models import Extension
from instruments.records.calibrations import Calibration, StandardUse
from instruments.records.register import LATEST_FIRST, Event, Instrument
from instruments.register.checks.chart import chart_of
from instruments.register.checks.models import Check
from labsite.core.jobs.kinds import ReportProgress
from labsite.core.lab.models import LabSettings

MOST_USES = 200_000


def uses_between(start: date, end: date) -> QuerySet[StandardUse]:
    done = Q(calibration__status=Calibration.Status.COMPLETED, calibration__performed_on__range=(start, end))
    return StandardUse.objects.filter(done).exclude(source=None)


def check_size(start: date, end: date) -> None:
    if uses_between(start, end)[MOST_USES:].exists():
        message = _("Standards were used more than %(limit)d times in this period. Choose a shorter one.")
        raise ValidationError({"start": message % {"limit": MOST_USES}})


class Period:
    def __init__(self, start: date, end: date, lab: LabSettings) -> None:
        check_size(start, end)
        self.start, self.end = start, end
        used = uses_between(start, end)
        standards = Instrument.objects.filter((Q(parent=None) & ~Q(level="")) | Q(pk__in=used.values("standard")))
        self.standards = list(standards.prefetch_related("events"))
        self.calibrations, self.first_days = self._calibrations(standards, set(used.values_list("source", flat=True)))
        self.chains = Chains([pk for ids in self.calibrations.values() for pk in ids], lab)
        self.uses = self._uses(used)
        self.events: dict[int, list[Event]] = defaultdict(list)
        self.extensions: dict[int, list[Extension]] = defaultdict(list)
        self.checks: dict[int, list[Check]] = defaultdict(list)
        own = Q(instrument__in=standards) | Q(instrument__parent__in=standards)
        for event in Event.objects.filter(own, on__range=(start, end)).select_related("instrument", "recorded_by"):
            self.events[event.instrument.parent_id or event.instrument_id].append(event)
        extended = Extension.objects.filter(calibration__in=self.chains.loaded, approved_on__lte=end, until__gte=start)
        for extension in extended.select_related("approved_by"):
            self.extensions[self.chains.loaded[extension.calibration_id].instrument_id].append(extension)
        for check in Check.objects.filter(own).select_related("instrument"):
            self.checks[check.instrument.parent_id or check.instrument_id].append(check)
        self.doubts = self._doubts(used)
        self.broken: dict[tuple[int, int | None], Data] = {}
        self.judged: dict[tuple[int, date], Chain] = {}

    def _calibrations(
        self, standards: QuerySet[Instrument], used: set[int | None]
    ) -> tuple[dict[int, list[int]], dict[int, date]]:
        """By standard: those of the period, those used in it and the one in force at its start; and its first day."""
        done = Calibration.objects.filter(instrument__in=standards, status=Calibration.Status.COMPLETED)
        rows = list(done.order_by(*LATEST_FIRST, "-id").values_list("instrument", "pk", "performed_on", "retraction"))
        rows.reverse()
        at_start = {standard: pk for standard, pk, day, retracted in rows if day <= self.start and not retracted}
        chosen: dict[int, list[int]] = defaultdict(list)
        first_days: dict[int, date] = {}
        for standard, pk, day, _retracted in rows:
            first_days.setdefault(standard, day)
            if self.start <= day <= self.end or pk in used or pk == at_start.get(standard):
                chosen[standard].append(pk)
        return chosen, first_days

    def _doubts(self, used: QuerySet[StandardUse]) -> dict[int, list[Doubt]]:
        """Of the standards' calibrations, and of the work that is flagged: there can be too much to weigh it all."""
        flagged = Flag.objects.filter(calibration__in=used.values("calibration")).values_list("calibration", flat=True)
        asked = {*flagged, *(pk for ids in self.calibrations.values() for pk in ids)}
        return {pk: about_results(found) for pk, found in doubt_source().about_results(asked).items()}

    def _is_in_doubt(self, calibration: int) -> bool:
        return any(each.holds for each in self.doubts.get(calibration, ()))

    @staticmethod
    def _uses(used: QuerySet[StandardUse]) -> dict[int, list[Data]]:
        columns = {
            "calibration": "calibration_id",
            "date": "calibration__performed_on",
            "item": "calibration__instrument__asset",
            "customer": "calibration__customer__name",
            "source": "source_id",
        }
        rows = used.order_by("calibration__performed_on", "calibration_id")
        uses: dict[int, list[Data]] = defaultdict(list)
        by_work: dict[tuple[int, int], Data] = {}
        for standard, retraction, pieces, *values in rows.values_list(
            "standard", "calibration__retraction", "pieces", *columns.values()
        ):
            use: Data = dict(zip(columns, values, strict=True)) | {"in_force": retraction is None, "pieces": []}
            if by_work.setdefault((standard, use["calibration"]), use) is use:
                uses[standard].append(use)
            by_work[standard, use["calibration"]]["pieces"] += pieces
        return uses

    def _chain_on(self, calibration: int, day: date) -> Chain:
        if (calibration, day) not in self.judged:
            self.judged[calibration, day] = self.chains.chain(calibration, day)
        return self.judged[calibration, day]

    def _note_broken(self, link: Link, used_by: int | None) -> None:
        if not link.holds:
            self.broken[link.calibration.pk, used_by] = {
                "instrument": instrument_data(link.calibration.instrument),
                **self.chains.calibration_data(link.calibration),
                "used_on": link.day,
                "used_by": used_by,
                "faults": [
                    {"element": each.element, "label": each.label, "reason": each.reason} for each in link.faults
                ],
            }

    def _judged_use(self, use: Data) -> Data:
        source, day, pieces = use["source"], use["date"], use.pop("pieces")
        has_own_standing = getattr(self.chains.loaded[source].instrument, "members_with_events", ())
        chain = self.chains.chain(source, day, pieces) if has_own_standing else self._chain_on(source, day)
        in_doubt = self._is_in_doubt(use["calibration"])
        if not (chain.holds or in_doubt) and use["in_force"]:
            chain = as_weighed_for_its_user(chain)
        # Work that was withdrawn or corrected no longer rests on the link.
        for link in chain.links if use["in_force"] else ():
            self._note_broken(link, link.user.pk if link.user else use["calibration"])
        return use | {"holds": chain.holds and not in_doubt, "in_doubt": chain.holds and in_doubt}

    def _calibration(self, calibration: Calibration) -> Data:
        chain = self.chains.chain(calibration.pk)
        for link in () if calibration.is_retracted else chain.links:
            self._note_broken(link, link.user.pk if link.user else None)
        verdicts = {"verdict_found": calibration.verdict_found, "verdict_left": calibration.verdict_left}
        described = with_doubts(self.chains.describe(chain), self.doubts[calibration.pk])
        return self.chains.calibration_data(calibration) | verdicts | described

    def _validity(self, standard: Instrument, calibrations: list[Calibration], uses: list[Data]) -> list[Data]:
        standing = [each for each in calibrations if not each.is_retracted]

        def fitness_on(day: date) -> Fitness:
            latest = next((each for each in reversed(standing) if each.performed_on <= day), None)
            found = standard.standing_under(latest, day)
            if found.state == "unknown" and day < self.first_days.get(standard.pk, day):
                return Fitness("not_yet")
            if found.state != "valid" or latest is None:
                reason = _("The instrument %(reason)s.") % {"reason": found.reason}
                return Fitness(found.state, reason, latest.pk if latest else None)
            faults = self._chain_on(latest.pk, day).faults
            return Fitness("untraceable" if faults else "valid", " ".join(faults), latest.pk)

        turns = [event.on for event in standard.events.all()] + [each.performed_on for each in calibrations]
        for term in (each.term() for each in standing):
            last_days = [term.due_on, *(until for _approved, until in term.extensions)]
            turns += [day + DAY for day in last_days if day and day < self.end]
            turns += [approved for approved, _until in term.extensions]
        per_day = Counter(use["date"] for use in uses if use["in_force"])
        return [
            {
                "from": span.first_day,
                "until": span.last_day,
                "days": span.days,
                **vars(span.fitness),
                "is_gap": span.is_gap,
                "uses": sum(count for day, count in per_day.items() if span.first_day <= day <= span.last_day),
            }
            for span in spans_of(self.start, self.end, turns, fitness_on)
        ]

    def _check_readings(self, check: Check) -> Iterator[Data]:
        for row in chart_of(check).rows:
            if self.start <= row.reading.on <= self.end:
                yield {
                    "check": str(check),
                    "date": row.reading.on,
                    "value": row.reading.value,
                    "unit": check.unit,
                    "signal": row.signal_label,
                    "answer": row.reading.answer,
                    "exclusion": row.reading.exclusion,
                }

    def _standard(self, standard: Instrument) -> Data:
        calibrations = [self.chains.loaded[pk] for pk in self.calibrations.get(standard.pk, ())]
        uses = [self._judged_use(use) for use in self.uses.get(standard.pk, ())]
        validity = self._validity(standard, calibrations, uses)
        self.judged.clear()
        if not uses and all(span["state"] in ("retired", "not_yet") for span in validity):
            return {}
        return {
            "instrument": instrument_data(standard),
            "calibrations": [self._calibration(each) for each in calibrations],
            "validity": validity,
            "gap_days": sum(span["days"] for span in validity if span["is_gap"]),
            "events": [_event(each) for each in self.events[standard.pk]],
            "extensions": [_extension(each) for each in self.extensions[standard.pk]],
            "checks": [reading for check in self.checks[standard.pk] for reading in self._check_readings(check)],
            "uses": uses,
        }

    def describe(self, report_progress: ReportProgress) -> Data:
        standards = []
        for done, standard in enumerate(self.standards):
            report_progress(done / len(self.standards))
            standards.append(self._standard(standard))
        broken = sorted(self.broken.values(), key=lambda link: (link["used_on"], link["calibration"]))
        in_doubt = sum(map(self._is_in_doubt, self.doubts))
        return {
            "traceable": not (broken or in_doubt),
            "broken_links": broken,
            "in_doubt": in_doubt,
            "doubts": gathered_by_evidence(self.doubts),
            "standards": list(filter(None, standards)),
        }


def _event(event: Event) -> Data:
    who = str(event.recorded_by)
    return {"date": event.on, "asset": event.instrument.asset, "kind": event.kind, "note": event.note, "by": who}


def _extension(extension: Extension) -> Data:
    return {
        "calibration": extension.calibration_id,
        "approved_on": extension.approved_on,
        "until": extension.until,
        "reason": extension.reason,
        "by": str(extension.approved_by),
    }
