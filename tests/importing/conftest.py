import pytest

from labsite.core.imports.importer import Source
from labsite.core.imports.services import run_import


@pytest.fixture
def bring(engineer):
    """bring(importer, content, **options) imports as the engineer."""

    def run(importer_class, content, **options):
        return run_import(engineer, importer_class(Source(content, "table.csv"), options))

    return run
