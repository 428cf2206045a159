"""Many chains, read once and described as plain data."""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Any

from django.db.models import Max, Min
from django.utils.translation import gettext as _

from certificates.issuing.models import Certificate
from instruments.chain.graph import Chain, Link, build_chain, load_ancestry
from instruments.engine.components import Components, components_from, shares_by_calibration
from instruments.engine.links import ELEMENTS
from instruments.records.calibrations import Calibration, Result
from instruments.records.register import Instrument
from labsite.core.lab.models import LabSettings

Data = dict[str, Any]


def instrument_data(instrument: Instrument) -> Data:
    names = ("id", "asset", "description", "manufacturer", "model", "serial", "level", "rank")
    return {name: getattr(instrument, name) for name in names}


def _findings(link: Link) -> list[Data]:
    """An item's interval is not judged on the day of its own calibration, so `holds` is then null."""
    judged = {each.element: (each.holds, each.reason) for each in link.findings}
    verdicts = {element: judged.get(element, (None, _("Not judged for the item itself."))) for element in ELEMENTS}
    return [
        {"element": element, "label": _(ELEMENTS[element]), "holds": holds, "reason": reason}
        for element, (holds, reason) in verdicts.items()
    ]


class Chains:
    """The chains above the calibrations `roots`. A member of a set narrows their results to its own."""

    def __init__(self, roots: Collection[int], lab: LabSettings, member: Instrument | None = None) -> None:
        self.lab, self.member = lab, member
        self.loaded = load_ancestry(roots)
        issued = Certificate.objects.filter(calibration__in=self.loaded, stage=Certificate.Stage.ISSUED)
        self.certificates: dict[int, list[Certificate]] = {}
        for each in issued.defer("snapshot").select_related("revocation").order_by("id"):
            self.certificates.setdefault(each.calibration_id, []).append(each)
        factors = Result.objects.filter(calibration__in=self.loaded).order_by().values_list("point__section")
        self.factors = {section: (low, high) for section, low, high in factors.annotate(Min("k"), Max("k"))}
        self.widest = self._widest_results(roots)

    def _widest_results(self, roots: Collection[int]) -> dict[int, Result]:
        results = Result.objects.filter(calibration__in=roots)
        results = results.filter(point__member=self.member) if self.member else results
        ids = dict(results.order_by("U", "-id").values_list("calibration", "id"))
        found = Result.objects.select_related("point__section").defer("document", "budget").in_bulk(ids.values())
        return {each.calibration_id: each for each in found.values()}

    def chain(self, root: int, day: date | None = None, pieces: Sequence[Any] = ()) -> Chain:
        return build_chain(self.loaded, root, self.lab, day, self.member, pieces)

    def certificate_number(self, calibration: Calibration) -> str:
        """The outside certificate's, or that of the lab's own which is in force."""
        own = (each.number for each in self.certificates.get(calibration.pk, ()) if each.status == "issued")
        return calibration.certificate_number or next(own, "")

    def calibration_data(self, calibration: Calibration) -> Data:
        return {
            "calibration": calibration.pk,
            "reference": calibration.reference,
            "certificate": self.certificate_number(calibration),
            "kind": calibration.kind,
            "status": calibration.state[0],
            "lab": calibration.provider if calibration.is_outside or calibration.is_imported else self.lab.name,
            "route": calibration.route,
            "date": calibration.performed_on,
            "due_on": calibration.due_on,
        }

    def _uncertainty(self, calibration: Calibration, components: Components) -> Data:
        """The largest U of the table that the shown result drew on, and the span of every table."""
        tables = [
            {
                "position": section.position,
                "title": section.title,
                "least_U": getattr(section, "least_U", None),
                "U": getattr(section, "largest_U", None),
                "unit": section.result_unit,
                "k": low if low == high else None,
            }
            for section in calibration.sections.all()
            if section.pk in self.factors
            for low, high in [self.factors[section.pk]]
        ]
        drawn_on = {each.source.split(":")[1] for each in components if each.calibration == calibration.lineage}
        main = next((each for each in tables if str(each["position"]) in drawn_on), tables[0] if tables else {})
        return {name: main.get(name) for name in ("U", "unit", "k")} | {"tables": tables}

    def describe(self, chain: Chain) -> Data:
        """`share` is the part of the variance of `result`, the point of the largest U, that arose at a link."""
        result = self.widest.get(chain.root.pk)
        components = components_from(result.components) if result else ()
        shares, depths = shares_by_calibration(components), chain.depths()
        links = [
            {
                "instrument": instrument_data(link.calibration.instrument),
                **self.calibration_data(link.calibration),
                "depth": depths[link.calibration.pk],
                "used_on": link.day,
                "used_by": link.user and link.user.pk,
                "used_as": list(link.slots),
                **self._uncertainty(link.calibration, components),
                "share": shares.get(link.calibration.lineage, 0.0) if shares else None,
                "holds": link.holds,
                "findings": _findings(link),
            }
            for link in chain.links
        ]
        if result and self.member:
            links[0] |= {"instrument": instrument_data(self.member), "U": _handed_down(result), "k": result.k}
        return {"traceable": chain.holds, "faults": chain.faults, "result": result and _result(result), "links": links}


def _handed_down(result: Result) -> float:
    return max(result.U, result.cmc or 0.0) if result.raised_to_cmc else result.U


def _result(result: Result) -> Data:
    section = result.point.section
    return {
        "point": f"{section.title} {result.point}".strip(),
        "value": result.value,
        "U": _handed_down(result),
        "k": result.k,
        "unit": section.result_unit,
        "reported_value": result.reported_value,
        "reported_U": result.reported_U,
    }
