"""Words for a report's data, which its PDF and its spreadsheet share."""

from django.utils.translation import gettext as _

from certificates.issuing.models import Certificate
from certificates.reports.chains import Data
from instruments.doubts.doubt import State
from instruments.records.calibrations import Calibration, Verdict
from instruments.records.register import Event, Instrument


def named(instrument: Data) -> str:
    return f"{instrument['asset']} {instrument['description']}"


def reference(calibration: int | None) -> str:
    return f"CAL-{calibration}" if calibration else ""


def mark(holds: bool | None) -> str:
    return {True: "✓", False: "✕", None: "—"}[holds]


def verdict(holds: bool) -> str:
    return f"{mark(holds)} " + (_("Holds") if holds else _("Broken"))


def level(instrument: Data) -> str:
    return str(Instrument.Level(instrument["level"]).label) if instrument["level"] else ""


def route(link: Data) -> str:
    return str(Calibration.Route(link["route"]).label) if link["route"] else ""


def found(calibration: Data) -> str:
    return str(Verdict(calibration["verdict_found"]).label) if calibration["verdict_found"] else ""


def retraction(calibration: Data) -> str:
    return {"replaced": _("Replaced"), "withdrawn": _("Withdrawn")}.get(calibration["status"], "")


def event_kind(event: Data) -> str:
    return str(Event.Kind(event["kind"]).label)


def fitness(span: Data) -> str:
    own = {"valid": _("Fit for use"), "not_yet": _("Not yet calibrated"), "untraceable": _("Chain broken")}
    label = own.get(span["state"]) or Instrument.Status(span["state"]).label
    return f"{mark(False if span['is_gap'] else span['state'] == 'valid' or None)} {label}"


def faults(link: Data) -> str:
    return "\n".join(f"{each['label']}: {each['reason']}" for each in link["faults"])


def check_remark(reading: Data) -> str:
    excluded = reading["exclusion"] and _("Excluded: %(reason)s") % {"reason": reading["exclusion"]}
    return ". ".join(filter(None, [reading["signal"], reading["answer"], excluded]))


def use_verdict(use: Data) -> str:
    if use.get("in_doubt"):
        return f"{mark(False)} {State.OPEN.label}"
    return verdict(use["holds"]) if use["in_force"] else _("Since corrected or withdrawn")


def chain_verdict(chain: Data) -> str:
    is_only_doubted = chain.get("unbroken") and not chain["traceable"]
    return f"{mark(False)} {State.OPEN.label}" if is_only_doubted else verdict(chain["traceable"])


def doubt_state(doubt: Data) -> str:
    return f"{mark(not doubt['holds'])} {State(doubt['state']).label}"


def settlement(doubt: Data) -> str:
    return "{by}, {on}: {reason}".format(**doubt["settlement"]) if doubt["settlement"] else ""


def reached(doubt: Data, most: int | None = None) -> str:
    calibrations = doubt.get("calibrations", [])
    return ", ".join(map(reference, calibrations[:most])) + (" …" if most and len(calibrations) > most else "")


def conclusion(report: Data) -> str:
    if report["subject"] != "period":
        if report.get("unbroken") and not report["traceable"]:
            return mark(False) + " " + _("Not traceable while the results are in doubt")
        return mark(report["traceable"]) + " " + (_("Traceable") if report["traceable"] else _("Not traceable"))
    counts = {
        "standards": len(report["standards"]),
        "broken": len(report["broken_links"]),
        "gaps": sum(bool(each["gap_days"]) for each in report["standards"]),
    }
    words = _("Standards: %(standards)d. With a gap in their validity: %(gaps)d. Broken links: %(broken)d.")
    doubted = report.get("in_doubt") and _("Calibrations in doubt: %(count)d.") % {"count": report["in_doubt"]}
    return f"{mark(report['traceable'])} {words % counts} {doubted or ''}".strip()


def particulars(report: Data) -> list[tuple[object, object]]:
    pairs: list[tuple[object, object]] = []
    if certificate := report.get("certificate"):
        status = Certificate.Status(certificate["status"]).label
        about = [certificate["number"], certificate["issued_on"], status]
        pairs += [
            (_("Certificate"), ", ".join(map(str, filter(None, about)))),
            (_("Customer"), certificate["customer"]),
        ]
    if item := report.get("instrument"):
        made = ", ".join(filter(None, [named(item), item["manufacturer"], item["model"]]))
        pairs += [(_("Instrument"), made), (_("Serial number"), item["serial"]), (_("Use as a standard"), level(item))]
        pairs += [(_("As on"), report["on"].isoformat())]
    else:
        pairs += [(_("Period"), f"{report['start']} – {report['end']}")]
    made = f"{report['made_at']:%Y-%m-%d %H:%M %Z}, {report['made_by']}; Calchain {report['version']}"
    return [*pairs, (_("Report made"), made)]
