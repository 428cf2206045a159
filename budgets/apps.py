from django.apps import AppConfig
from django.utils.translation import gettext

from labsite.metrology.translation import use_translator


class BudgetsConfig(AppConfig):
    name = "budgets"

    def ready(self) -> None:
        use_translator(gettext)
