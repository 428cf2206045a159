import json
from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework.exceptions import NotAcceptable, ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request


def _refuse_constant(name: str) -> None:
    raise ValueError(f"{name} is not a number")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise ValueError(f"the key “{key}” appears twice")
        found[key] = value
    return found


class LimitedJSONParser(BaseParser):
    """Keeps decimals as typed (0.10 arrives as "0.10"), and refuses what plain JSON parsing would quietly drop."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: str | None = None, context: Mapping[str, Any] | None = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        body = stream.read(limit + 1)
        if len(body) > limit:
            raise ParseError(_("The request is larger than %(limit)d MB.") % {"limit": limit // 2**20})
        try:
            data = json.loads(
                body, parse_float=str, parse_constant=_refuse_constant, object_pairs_hook=_without_repeats
            )
            # A lone surrogate is valid JSON but can be neither stored nor sent back.
            json.dumps(data, ensure_ascii=False).encode()
        except (ValueError, RecursionError) as error:
            cause = str(error).encode(errors="replace").decode()
            raise ParseError(_("The request is not valid JSON: %(cause)s") % {"cause": cause}) from error
        return data


class LenientNegotiation(DefaultContentNegotiation):
    """A client that asks a file route for application/pdf gets the file, not 406."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> Any:
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except NotAcceptable:
            first = next(iter(renderers))
            return first, first.media_type
