"""REST views whose writes go through a service."""

from collections.abc import Callable, Mapping
from typing import Any, cast

from django.utils.translation import gettext as _
from rest_framework import mixins, serializers, viewsets

from labsite.core.accounts.models import User
from labsite.core.fields import OrderedJSONField
from labsite.core.roles import STAFF, Roles


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses unknown keys: a misspelt one must not pass for a default."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            raise serializers.ValidationError({key: [_("There is no such field.")] for key in unknown})
        return super().to_internal_value(data)


class OrderedJSONSerializerField(serializers.JSONField):
    def __init__(self, **options: Any) -> None:
        options.pop("model_field", None)
        super().__init__(**options)


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        OrderedJSONField: OrderedJSONSerializerField,
    }

    version = serializers.IntegerField(
        required=False,
        min_value=1,
        max_value=2**31 - 1,
        help_text="Send back the version you read to get 409 if the record has changed.",
    )
    reason = serializers.CharField(write_only=True, required=False, allow_blank=True, help_text="For the audit trail.")


class ReasonSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=2000)


def validated(serializer: serializers.Serializer[Any]) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


class LabViewSetBase(viewsets.GenericViewSet[Any]):
    """An extra action opens itself to other roles with `@action(..., write_roles=MANAGERS)`."""

    read_roles: Roles = STAFF
    write_roles: Roles = ()
    search_fields: tuple[str, ...] = ("search_text",)
    lookup_value_regex = r"\d{1,18}"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def parse(self, serializer_class: type[serializers.Serializer[Any]]) -> dict[str, Any]:
        return validated(serializer_class(data=self.request.data, context=self.get_serializer_context()))


class ReadOnlyViewSet(LabViewSetBase, mixins.ListModelMixin, mixins.RetrieveModelMixin):
    pass


class ServiceWrites(LabViewSetBase):
    # Takes the user, the record and a `reason`. For a service that takes more, override `save`.
    service: Callable[..., Any]

    def save(self, record: Any, extra: dict[str, Any]) -> Any:
        """Hands the filled record to its service. `extra` holds what was sent beside the record's own fields."""
        return self.service(self.user, record, reason=extra.get("reason", ""))

    def perform_create(self, serializer: Any) -> None:
        model = serializer.Meta.model
        record, extra = serializer.instance or model(), dict(serializer.validated_data)
        for field in model._meta.concrete_fields:
            if field.name in extra:
                setattr(record, field.name, extra.pop(field.name))
        serializer.instance = self.save(record, extra)

    perform_update = perform_create


class RecordViewSet(ServiceWrites, ReadOnlyViewSet, mixins.CreateModelMixin, mixins.UpdateModelMixin):
    pass


class VersionSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False, help_text="The version you saw; 409 if it has changed since.")
