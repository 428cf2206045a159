import pytest

from labsite.core.models import User
from tests.builders import CaliperBench, authorise_manager


@pytest.fixture
def bench(cast):
    authorise_manager(cast)
    return CaliperBench(cast)


@pytest.fixture
def both(cast):
    """The manager, who is an engineer too."""
    User.objects.filter(pk=cast.manager.pk).update(is_engineer=True)
    cast.manager.refresh_from_db()
    return cast.manager
