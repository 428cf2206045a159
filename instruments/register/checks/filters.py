import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from instruments.register.checks.models import Check
from labsite.core.lab.models import lab_today


def needing_attention(checks: QuerySet[Check]) -> QuerySet[Check]:
    """Open signals first, then checks that are due."""
    due = Q(is_ended=False, every_days__isnull=False) & (Q(next_on=None) | Q(next_on__lte=lab_today()))
    in_use = checks.exclude(instrument__hold="retired")
    return in_use.filter(Q(open_signals__gt=0) | due).order_by("-open_signals", "next_on", "id")


class CheckFilter(django_filters.FilterSet):
    show = django_filters.ChoiceFilter(
        label=_("Show"), choices=[("attention", _("Signals and due checks")), ("ended", _("Ended"))], method="showing"
    )

    def showing(self, checks: QuerySet[Check], name: str, which: str) -> QuerySet[Check]:
        return checks.filter(is_ended=True) if which == "ended" else needing_attention(checks)
