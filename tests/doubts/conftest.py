import pytest

from instruments.models import Calibration
from tests.builders import add_temperature_methods, add_temperature_work, authorise_manager
from tests.doubts.lab import Lab


@pytest.fixture
def lab(cast, bench, api, client):
    authorise_manager(cast)
    return Lab(cast, bench, api, client)


@pytest.fixture
def source(bench):
    """The calibration of the gauge blocks that the work rests on."""
    return bench.blocks.calibrations.get().pk


@pytest.fixture
def thermometers(cast):
    add_temperature_methods(cast)
    add_temperature_work(cast)
    return {each.instrument.asset: each.pk for each in Calibration.objects.all()}
