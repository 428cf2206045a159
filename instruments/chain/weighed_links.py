"""A link whose figures were corrected later holds for a result once that correction has been weighed for it."""

from collections.abc import Iterable
from dataclasses import replace

from django.utils.translation import gettext as _

from instruments.chain.graph import Chain, Link
from instruments.doubts.doubt import Doubt, Kind
from instruments.engine.links import Finding


def _weighed(link: Link) -> Link:
    def excused(finding: Finding) -> Finding:
        if finding.holds or finding.element != "uncertainty" or not link.calibration.is_retracted:
            return finding
        said = _("For these results, that is harmless or was accepted.")
        return replace(finding, holds=True, reason=f"{finding.reason.rstrip('.')}. {said}")

    return replace(link, findings=tuple(map(excused, link.findings)))


def as_weighed(chain: Chain, doubts: Iterable[Doubt]) -> Chain:
    """`doubts` are those of the chain's root. A standard must still be corrected before it takes new work."""
    of_links = [each for each in doubts if each.kind in (Kind.CORRECTED, Kind.LINK)]
    is_settled = any(each.kind == Kind.CORRECTED for each in of_links) and not any(each.holds for each in of_links)
    if not is_settled or chain.root.instrument.level:
        return chain
    return Chain(chain.root, [_weighed(link) if link.user else link for link in chain.links])


def as_weighed_for_its_user(chain: Chain) -> Chain:
    """The chain of a standard's use by work that no doubt holds."""
    return Chain(chain.root, list(map(_weighed, chain.links)))
