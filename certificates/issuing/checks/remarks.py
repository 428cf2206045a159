"""What a check looks at, and what it answers."""

from dataclasses import dataclass
from functools import cached_property

from certificates.engine.snapshot import Snapshot
from certificates.issuing.doubts import doubts_about_certificate
from certificates.issuing.models import Certificate
from certificates.issuing.snapshots import draft_snapshot
from certificates.issuing.sources import CertificateSources
from instruments.doubts.doubt import Doubt
from labsite.core.models import User


@dataclass(frozen=True)
class Remark:
    text: str
    blocks: bool = False
    # Where it can be mended or looked into.
    url: str = ""


@dataclass(frozen=True)
class Candidate:
    """A draft as it stands now, for the person who would issue it; with no `issuer`, for anyone."""

    certificate: Certificate
    work: CertificateSources
    issuer: User | None = None

    @cached_property
    def snapshot(self) -> Snapshot:
        return draft_snapshot(self.certificate, self.work)

    @cached_property
    def doubts(self) -> list[Doubt]:
        return doubts_about_certificate(self.certificate)
