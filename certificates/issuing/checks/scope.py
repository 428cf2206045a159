"""Whether the scope of accreditation supports what the certificate would claim."""

from collections.abc import Iterator
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.scope.lookup import Match
from certificates.issuing.checks.remarks import Candidate, Remark
from certificates.issuing.sources import CertificateSources
from instruments.calibrations.coverage import item_of, line_at
from instruments.calibrations.ranges.limits import RangeLimits
from instruments.engine.reporting import is_far_below_cmc
from instruments.records.range_statements import statement_of
from labsite.metrology.rounding import round_uncertainty, told_apart, with_unit


def check_scope(review: Candidate) -> Iterator[Remark]:
    work = review.work
    yield from _outside(work)
    yield from _kind_of_item(work)
    yield from _below_the_cmc(work)
    yield from _over_the_range(work)


def _outside(work: CertificateSources) -> Iterator[Remark]:
    """A lab that has no accreditation has no scope to be outside of."""
    url, outside = work.calibration.get_absolute_url(), [each for each in work.results if not work.is_accredited(each)]
    if not outside or not (work.lab.accreditation_number or work.lab.accredited_from or work.scope.exists):
        return
    if len(outside) == len(work.results):
        yield Remark(_("No result lies within the scope, so the certificate makes no claim of accreditation."), url=url)
    else:
        text = _("Results outside the scope, which are marked as such: %(outside)d of %(all)d.")
        yield Remark(text % {"outside": len(outside), "all": len(work.results)}, url=url)
    if any(work.scope_lines.get(result.pk) and result.cmc is None for result in outside):
        text = _(
            "A line of the scope now covers results that were outside it when the calibration was completed. "
            "To claim the accreditation for them, correct the calibration."
        )
        yield Remark(text, url=url)


def _kind_of_item(work: CertificateSources) -> Iterator[Remark]:
    """Shows the signer the words of both, where they differ or do not tell."""
    calibration = work.calibration
    for result in (each for each in work.results if each.pk in work.scope_lines):
        line = work.scope_lines[result.pk]
        if line is None and (other := line_at(work.scope, calibration, result.point.section, result.at, any_item=True)):
            text = _("Line %(line)d of the scope is for “%(kinds)s”, so it does not cover this item, “%(item)s”.")
            yield _beside_the_item(work, other, text)
        elif line and line.item_is_unsure and work.is_accredited(result):
            yield _unsure(work, line)


def _unsure(work: CertificateSources, line: Match) -> Remark:
    text = _(
        "Line %(line)d of the scope is for “%(kinds)s”, and this item is “%(item)s”. Sign only if the line "
        "covers it. To settle this, name the items covered on the line, or describe the item more exactly."
    )
    return _beside_the_item(work, line, text)


def _beside_the_item(work: CertificateSources, line: Match, text: str) -> Remark:
    named = {"line": line.capability_id, "kinds": line.item_words, "item": item_of(work.calibration.instrument)}
    said = [text % named]
    if line.measurand != line.item_words:
        said.append(_("The line's quantity is “%(quantity)s”.") % {"quantity": line.measurand})
    return Remark(" ".join(said), url=reverse("scope-line", args=[line.line_id]))


def _over_the_range(work: CertificateSources) -> Iterator[Remark]:
    claims = any(map(work.is_accredited, work.results))
    for section in work.calibration.sections.all():
        if (statement := statement_of(section)) is None:
            continue
        limits = RangeLimits(section, statement.low, statement.high, work.scope)
        url = f"{work.calibration.get_absolute_url()}?tab=range&section={section.pk}"
        about = _("%(table)s, uncertainty over the range:") % {"table": section}
        if faults := limits.faults_of(statement):
            yield Remark(" ".join([about, *faults, _("State the range again, or withdraw the statement.")]), True, url)
        elif claims and (outside := limits.beyond_scope()):
            yield Remark(" ".join([about, outside, _("The certificate says so.")]), url=url)
        yield from (_unsure(work, line) for line in limits.lines if claims and line.item_is_unsure)


def _below_the_cmc(work: CertificateSources) -> Iterator[Remark]:
    url = work.calibration.get_absolute_url()
    for result in filter(work.is_accredited, work.results):
        line, unit = work.scope_lines[result.pk], result.point.section.result_unit
        assert line
        U, cmc = told_apart(result.U, line.cmc)
        named = {"point": result.point, "U": with_unit(U, unit), "cmc": with_unit(cmc, unit)}
        if Decimal(result.reported_U) < round_uncertainty(line.cmc, "up"):
            text = _(
                "At %(point)s, U is below the CMC of %(cmc)s that now applies to that day. Correct the calibration."
            )
            yield Remark(text % named, True, url)
        elif is_far_below_cmc(result.U, line.cmc):
            text = _(
                "At %(point)s, U of %(U)s was raised to the CMC of %(cmc)s. A term may be missing from the budget."
            )
            yield Remark(text % named, url=url)
