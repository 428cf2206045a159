from collections.abc import Mapping
from datetime import date

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from certificates.engine.weighted_scores import Indicator, composite
from certificates.quality.providers.criteria import read_score, weigh
from certificates.quality.providers.models import Provider, ProviderEvaluation, RatingScheme
from instruments.register.validation import Refusals
from labsite.core.accounts.models import User
from labsite.core.audit.trail import change
from labsite.core.errors import refusing_at
from labsite.core.lab.models import lab_today
from labsite.core.roles import LAB_STAFF, MANAGERS


def save_provider(user: User, provider: Provider, reason: str = "") -> Provider:
    with change(user, LAB_STAFF, reason=reason):
        refusals = Refusals(provider)
        for other in Provider.objects.exclude(pk=provider.pk):
            if other.name_keys & provider.name_keys:
                refusals.add("name", _("%(provider)s has one of these names already.") % {"provider": other})
        refusals.raise_any()
        provider.save()
        return provider


def save_scheme(user: User, scheme: RatingScheme, reason: str = "") -> RatingScheme:
    with change(user, MANAGERS, reason=reason):
        scheme.full_clean()
        with refusing_at():
            read_score("pass_mark", scheme.pass_mark)
            weigh(scheme)
        scheme.save()
        return scheme


def evaluate_provider(
    user: User,
    provider: Provider,
    scheme: RatingScheme,
    scores: Mapping[str, str],
    on: date | None = None,
    remarks: str = "",
) -> ProviderEvaluation:
    """`scores` are by the criteria's names. A refusal names a score by its criterion's position: scores.2."""
    with change(user, MANAGERS, "evaluate"):
        provider, scheme = Provider.objects.get(pk=provider.pk), RatingScheme.objects.get(pk=scheme.pk)
        weighing, on = weigh(scheme), on or lab_today()
        if not date(1900, 1, 1) <= on <= lab_today():
            raise ValidationError({"on": _("Give a date from 1900 up to today.")})
        if unknown := scores.keys() - {each.name for each in weighing.criteria}:
            raise ValidationError({"scores": _("There is no criterion “%(name)s”.") % {"name": min(unknown)[:200]}})
        with refusing_at():
            pass_mark = read_score("pass_mark", scheme.pass_mark)
            indicators = {
                each.name: Indicator(read_score(f"scores.{number}", scores.get(each.name, "")), each.weight, each.least)
                for number, each in enumerate(weighing.criteria)
            }
        total = composite(list(indicators.values()), scheme.mean)
        rows = [
            {
                "name": name,
                "weight": float(each.weight),
                "least": "" if each.least is None else str(each.least),
                "score": scores[name].strip(),
                "vetoes": each.vetoes,
            }
            for name, each in indicators.items()
        ]
        evaluation = ProviderEvaluation.objects.create(
            provider=provider,
            scheme=scheme,
            on=on,
            valid_until=on + relativedelta(months=scheme.months),
            by=user,
            mean=scheme.mean,
            pass_mark=scheme.pass_mark,
            rows=rows,
            agreement=weighing.agreement.W if weighing.agreement else None,
            score=float(total),
            is_approved=total >= pass_mark and not any(each.vetoes for each in indicators.values()),
            remarks=remarks,
        )
        provider.latest = provider.evaluations.first()
        provider.save()
        return evaluation
