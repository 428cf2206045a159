"""Ties providers to outside certificates, which name their lab in free text."""

from django.db.models import Q, QuerySet

from certificates.quality.providers.models import Provider, name_key
from instruments.records.calibrations import Calibration
from labsite.core.lab.models import lab_today


def _outside() -> QuerySet[Calibration]:
    return Calibration.objects.filter(kind=Calibration.Kind.OUTSIDE, status=Calibration.Status.COMPLETED)


def _names(certificates: QuerySet[Calibration]) -> list[str]:
    return list(certificates.exclude(provider="").order_by("provider").values_list("provider", flat=True).distinct())


def names_of_providers() -> list[str]:
    """As the certificates of the lab's standards spell them."""
    return _names(_outside().exclude(instrument__level=""))


def certificates_of(provider: Provider) -> QuerySet[Calibration]:
    keys = provider.name_keys
    return _outside().filter(provider__in=[name for name in _names(_outside()) if name_key(name) in keys])


def unlisted_names() -> list[str]:
    listed = {key for provider in Provider.objects.all() for key in provider.name_keys}
    return list({name_key(name): name for name in names_of_providers() if name_key(name) not in listed}.values())


def spellings_of(name: str) -> set[str]:
    """The keys of every name under which this lab is known."""
    key = name_key(name)
    return next((each.name_keys for each in Provider.objects.all() if key in each.name_keys), {key})


def to_evaluate(providers: QuerySet[Provider]) -> QuerySet[Provider]:
    return providers.filter(Q(latest=None) | Q(latest__valid_until__lt=lab_today()), is_retired=False)
