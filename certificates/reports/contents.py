"""What a traceability report says, as plain data. Its PDF and its spreadsheet are laid out from this alone."""

from dataclasses import dataclass
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from certificates.issuing.doubts import doubts_about_certificate
from certificates.issuing.models import Certificate
from certificates.reports.chains import Chains, Data, instrument_data
from certificates.reports.doubts import about_results, with_doubts
from certificates.reports.period import Period
from certificates.reports.room import gathered_by_instrument, room_data
from instruments.chain.room import RoomJudge
from instruments.chain.weighed_links import as_weighed
from instruments.doubts.asking import doubts_about_instrument
from instruments.records.calibrations import Calibration
from instruments.records.register import Instrument
from labsite import __version__
from labsite.core.accounts.models import User
from labsite.core.jobs.kinds import ReportProgress
from labsite.core.lab.models import LabSettings


@dataclass(frozen=True)
class Report:
    data: Data
    # For the evidence: the calibrations that it names, and the instruments that it is about.
    chains: Chains
    instruments: list[Instrument]
    file_stem: str


def instrument_title(instrument: Instrument, day: date) -> str:
    return _("Traceability of %(instrument)s on %(day)s") % {"instrument": instrument, "day": day}


def certificate_title(certificate: Certificate) -> str:
    return _("Traceability of the certificate %(number)s") % {"number": certificate}


def period_title(start: date, end: date) -> str:
    return _("Traceability of all standards, %(start)s to %(end)s") % {"start": start, "end": end}


def _heading(subject: str, title: str, user: User, lab: LabSettings) -> Data:
    made = {"made_at": timezone.localtime().replace(microsecond=0), "made_by": str(user), "version": __version__}
    return {"subject": subject, "title": title, "lab": lab.name} | made


def instrument_report(user: User, instrument: Instrument, day: date) -> Report:
    lab, calibration = LabSettings.load(), instrument.calibration_on(day)
    chains = Chains([calibration.pk] if calibration else [], lab, instrument if instrument.parent else None)
    data = _heading("instrument", instrument_title(instrument, day), user, lab)
    data |= {"instrument": instrument_data(instrument), "on": day}
    if calibration:
        doubts = about_results(doubts_about_instrument(instrument, day))
        data |= with_doubts(chains.describe(as_weighed(chains.chain(calibration.pk, day), doubts)), doubts)
    else:
        fault = _("There is no calibration on or before %(day)s, so there is no chain.") % {"day": day}
        data |= {"traceable": False, "faults": [fault], "result": None, "links": [], "unbroken": False, "doubts": []}
    data["conditions"] = room_data(RoomJudge(lab).links([calibration.pk] if calibration else []))
    return Report(data, chains, [instrument], f"traceability-{instrument.asset}-{day}")


def certificate_report(user: User, certificate: Certificate) -> Report:
    lab, item = LabSettings.load(), certificate.calibration.instrument
    chains = Chains([certificate.calibration_id], lab)
    about = {name: getattr(certificate, name) for name in ("id", "number", "status", "issued_on", "customer")}
    data = _heading("certificate", certificate_title(certificate), user, lab)
    data |= {"certificate": about, "instrument": instrument_data(item), "on": certificate.calibration.performed_on}
    doubts = [each for each in doubts_about_certificate(certificate) if not each.only_before_issue]
    data |= with_doubts(chains.describe(as_weighed(chains.chain(certificate.calibration_id), doubts)), doubts)
    data["links"][0]["certificate"] = certificate.number
    data["conditions"] = room_data(RoomJudge(lab).links([certificate.calibration_id]))
    return Report(data, chains, [item], f"traceability-{certificate.number or certificate.calibration.reference}")


def period_report(user: User, start: date, end: date, report_progress: ReportProgress) -> Report:
    lab = LabSettings.load()
    period = Period(start, end, lab)
    data = _heading("period", period_title(start, end), user, lab) | {"start": start, "end": end}
    done = Calibration.objects.filter(status="completed", retraction=None, performed_on__range=(start, end))
    data["conditions"] = gathered_by_instrument(RoomJudge(lab).links(done.values_list("pk", flat=True)))
    return Report(data | period.describe(report_progress), period.chains, period.standards, f"standards-{start}-{end}")
