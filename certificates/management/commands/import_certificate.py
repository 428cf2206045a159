from typing import Any

from certificates.dcc.importer import CertificateImporter
from labsite.core.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Imports a provider's certificate (DCC, a PDF that carries one, or a table) as a draft outside calibration."
    importer_class = CertificateImporter

    def own_options(self, options: dict[str, Any]) -> dict[str, Any]:
        """The JSON also gives every column of a DCC as the file has it."""
        return super().own_options(options) | {"as_written": options["json"]}
