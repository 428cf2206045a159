import pytest

from tests.methods.lab import MethodLab


@pytest.fixture
def lab(cast):
    return MethodLab(cast)
