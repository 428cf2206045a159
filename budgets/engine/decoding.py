"""A document's bytes as text."""

from budgets.engine.errors import BudgetError
from budgets.engine.translation import _
from labsite.core.files import decoding


def decode(data: bytes | str) -> str:
    """A code page that the words do not settle is refused: the byte that is В in one is Â in the other."""
    try:
        return decoding.decode(data)
    except decoding.Undecodable as error:
        cause = _("The encoding of line %(line)s cannot be told. Save the file as UTF-8 text.")
        raise BudgetError("", cause % {"line": error.line}) from None
