from typing import Any

from rest_framework.metadata import SimpleMetadata


class NameAndMethods(SimpleMetadata):
    """The answer to OPTIONS. Fields are left to the schema, as many views have no single serializer."""

    def determine_actions(self, request: Any, view: Any) -> dict[str, Any]:
        return {}
