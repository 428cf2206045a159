from instruments.importing.specification import SpecificationImporter
from labsite.core.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Imports a maker's specification for an instrument type."
    importer_class = SpecificationImporter
