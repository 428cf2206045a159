from django.apps import AppConfig
from django.utils.translation import gettext

from budgets.engine.translation import use_translator


class BudgetsConfig(AppConfig):
    name = "budgets"

    def ready(self) -> None:
        use_translator(gettext)
