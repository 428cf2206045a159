from datetime import date

from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _

from instruments.chain.graph import build_chain, load_ancestry
from instruments.doubts.models import flags_in_force
from instruments.records.calibrations import Calibration
from instruments.records.register import LATEST_FIRST, Instrument
from labsite.core.lab.models import LabSettings


def broken_standards(day: date) -> list[tuple[Instrument, list[str]]]:
    """The standards in service whose chain is broken or in doubt, with what fails: nothing if uncalibrated."""
    done = Calibration.objects.filter(instrument=OuterRef("pk"), status="completed", retraction=None)
    latest = done.filter(performed_on__lte=day).order_by(*LATEST_FIRST).values("pk")[:1]
    in_service = Instrument.objects.filter(parent=None, level__in=Instrument.Level.values).exclude(hold="retired")
    standards = list(in_service.annotate(latest=Subquery(latest)))
    loaded, lab = load_ancestry(each.latest for each in standards if each.latest), LabSettings.load()
    doubted = set(flags_in_force().exclude(instrument__level="").values_list("instrument", flat=True))
    broken: list[tuple[Instrument, list[str]]] = []
    for standard in standards:
        links = build_chain(loaded, standard.latest, lab, day).links if standard.latest else []
        failing = list(dict.fromkeys(fault.label for link in links for fault in link.faults))
        if not failing and standard.pk in doubted:
            failing = [_("No doubt about the results")]
        if failing or not links:
            broken.append((standard, failing))
    return broken
