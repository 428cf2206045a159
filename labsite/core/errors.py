from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext as _

from labsite.metrology.errors import InputError


class Conflict(ValidationError):
    """The record was saved by someone else after this copy of it was read."""

    def __init__(self, record: object) -> None:
        super().__init__(
            _(
                "Someone else changed “%(record)s” while you were editing it, so your change was not saved. "
                "Open the record again to see what is new."
            ),
            code="conflict",
            params={"record": record},
        )


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise ValidationError({"reason": _("Give a reason.")})


@contextmanager
def refusing_at(field: str = NON_FIELD_ERRORS) -> Iterator[None]:
    """Turns an engine's refusal into a service's: at its own place if it names one, else at this field."""
    try:
        yield
    except InputError as error:
        raise ValidationError({error.place or field: error.cause}) from None


def messages_by_field(error: ValidationError) -> dict[str, list[str]]:
    return error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}


@contextmanager
def renaming_fields(in_form: Callable[[str], str]) -> Iterator[None]:
    """For a form whose fields are named otherwise than its service's."""
    try:
        yield
    except ValidationError as error:
        if not hasattr(error, "error_dict"):
            raise
        raise ValidationError({in_form(name): found for name, found in error.message_dict.items()}) from None
