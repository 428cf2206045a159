import pytest

from certificates.issuing.drafts import prepare_certificate
from certificates.issuing.services import issue_certificate
from certificates.issuing.signatory import Signatory
from tests.builders import CaliperBench, authorise_manager


@pytest.fixture
def bench(cast):
    """Calipers can be calibrated, and the manager may issue their certificates."""
    authorise_manager(cast)
    return CaliperBench(cast)


@pytest.fixture
def draft(cast, bench):
    return prepare_certificate(cast.engineer, bench.calibrate())


@pytest.fixture
def signatory(cast):
    return Signatory(cast.manager)


@pytest.fixture
def issued(signatory, draft):
    return issue_certificate(signatory, draft)
