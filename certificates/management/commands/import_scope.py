from certificates.scope.importing import ScopeImporter
from labsite.core.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Imports a published scope into the draft. A dry run prints each line's CMC at both ends of its range."
    importer_class = ScopeImporter
