from instruments.importing.history import HistoryImporter
from labsite.core.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Imports past calibrations of registered instruments."
    importer_class = HistoryImporter
