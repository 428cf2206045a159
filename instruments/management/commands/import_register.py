from instruments.importing.register import RegisterImporter
from labsite.core.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Imports a list of instruments, with the date of each one's last calibration."
    importer_class = RegisterImporter
