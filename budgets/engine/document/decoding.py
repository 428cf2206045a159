"""A document's bytes as text."""

from labsite.metrology import decoding
from labsite.metrology.errors import InputError
from labsite.metrology.translation import _


def decode(data: bytes | str) -> str:
    """A code page that the words do not settle is refused: the byte that is В in one is Â in the other."""
    try:
        return decoding.decode(data)
    except decoding.Undecodable as error:
        cause = _("The encoding of line %(line)s cannot be told. Save the file as UTF-8 text.")
        raise InputError("", cause % {"line": error.line}) from None
