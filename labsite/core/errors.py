from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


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
