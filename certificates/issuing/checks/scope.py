"""Whether the scope of accreditation supports what the certificate would claim."""

from collections.abc import Iterator
from decimal import Decimal

from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.engine.rounding import round_uncertainty, told_apart, with_unit
from certificates.issuing.checks.remarks import Candidate, Remark


def check_scope(review: Candidate) -> Iterator[Remark]:
    work, url = review.work, review.work.calibration.get_absolute_url()
    outside = sum(not work.is_accredited(result) for result in work.results)
    if outside == len(work.results):
        yield Remark(_("No result lies within the scope, so the certificate makes no claim of accreditation."), url=url)
    elif outside:
        text = _("Results outside the scope, which are marked as such: %(outside)d of %(all)d.")
        yield Remark(text % {"outside": outside, "all": len(work.results)}, url=url)
    if outside < len(work.results) and not work.lab.accredited_on(work.lab.today()):
        yield Remark(_("The accreditation covered the day of the work, but not today."), url=reverse("lab"))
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
        elif result.raised_to_cmc:
            text = _(
                "At %(point)s, U of %(U)s was raised to the CMC of %(cmc)s. A term may be missing from the budget."
            )
            yield Remark(text % named, url=url)
