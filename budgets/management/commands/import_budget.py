from budgets.importing.sheet import BudgetSheetImporter
from labsite.core.imports.command import ImportCommand


class Command(ImportCommand):
    help = "Imports a classic budget sheet as a draft budget."
    importer_class = BudgetSheetImporter
