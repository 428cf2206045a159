from django.apps import AppConfig
from django.utils.translation import get_language, gettext

from labsite.metrology.translation import use_language, use_translator


class BudgetsConfig(AppConfig):
    name = "budgets"

    def ready(self) -> None:
        use_translator(gettext)
        use_language(get_language)
