import pytest

from instruments.models import Instrument
from instruments.register.services import save_instrument


@pytest.fixture
def weights(engineer):
    instrument = Instrument(asset="Гирі-1", description="Weights", level="reference", interval_months=24)
    return save_instrument(engineer, instrument)
