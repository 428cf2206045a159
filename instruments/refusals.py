from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from labsite.metrology.errors import InputError


@contextmanager
def refusing_at(field: str = NON_FIELD_ERRORS) -> Iterator[None]:
    """Turns an engine's refusal into a service's: at its own place if it names one, else at this field."""
    try:
        yield
    except InputError as error:
        raise ValidationError({error.place or field: error.cause}) from None
