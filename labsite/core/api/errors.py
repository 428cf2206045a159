from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from rest_framework import status
from rest_framework.response import Response
from rest_framework.views import exception_handler

from labsite.core.errors import Conflict, messages_by_field


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Gives the services' refusals the shape of the serializers' own: messages by field."""
    if isinstance(error, Conflict):
        return Response({"detail": error.messages[0]}, status.HTTP_409_CONFLICT)
    if isinstance(error, ValidationError):
        body = {
            "non_field_errors" if name == NON_FIELD_ERRORS else name: found
            for name, found in messages_by_field(error).items()
        }
        return Response(body, status.HTTP_400_BAD_REQUEST)
    return exception_handler(error, context)
