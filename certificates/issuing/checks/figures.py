"""Figures that look like a slip, in the work itself or in a calibration that it rests on."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from certificates.issuing.checks.remarks import Candidate, Remark
from instruments.calibrations.queries.asking import stored_queries


def check_figures(review: Candidate) -> Iterator[Remark]:
    own = review.work.calibration
    for calibration, queries in stored_queries(each.pk for each in review.work.chain.calibrations).items():
        url = calibration.get_absolute_url()
        for query in queries:
            text = query.text if calibration == own else f"{calibration}, {query.text}"
            if query.holds:
                yield Remark(text + " " + _("Correct the calibration, or confirm the figure on its page."), True, url)
            elif calibration == own and (answer := query.confirmation):
                confirmed = _("Confirmed by %(by)s: %(reason)s") % {"by": answer.by, "reason": answer.reason}
                yield Remark(f"{text} {confirmed}", url=url)
            elif calibration == own:
                yield Remark(text, url=url)
