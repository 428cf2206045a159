from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from labsite.core.accounts import services, two_factor
from labsite.core.accounts.models import ApiToken, User
from labsite.core.api.records import (
    ReadOnlyViewSet,
    ReasonSerializer,
    RecordSerializer,
    RecordViewSet,
    StrictSerializer,
)
from labsite.core.roles import ADMINISTRATORS, OVERSEERS, STAFF


class UserSerializer(RecordSerializer):
    new_password = serializers.CharField(write_only=True, required=False, trim_whitespace=False, max_length=200)
    has_second_factor = serializers.BooleanField(read_only=True)

    class Meta:
        model = User
        exclude = ["password", "search_text"]
        read_only_fields = ["last_login"]


class UserViewSet(RecordViewSet):
    queryset = User.objects.select_related("second_factor")
    serializer_class = UserSerializer
    read_roles = OVERSEERS
    write_roles = ADMINISTRATORS

    def save(self, record: User, extra: dict[str, Any]) -> User:
        return services.save_user(self.user, record, extra.get("new_password", ""), extra.get("reason", ""))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def unlock(self, request: Request, pk: str) -> Response:
        services.unlock_user(self.user, self.get_object())
        return self.retrieve(request)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="reset-two-factor")
    def reset_two_factor(self, request: Request, pk: str) -> Response:
        two_factor.reset_second_factor(self.user, self.get_object(), self.parse(ReasonSerializer)["reason"])
        return self.retrieve(request)


class TokenSerializer(StrictSerializer, serializers.ModelSerializer[ApiToken]):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "created_at", "revoked_at"]
        read_only_fields = ["created_at", "revoked_at"]


class NewTokenSerializer(TokenSerializer):
    key = serializers.CharField(read_only=True, help_text="Shown this once.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "key"]


class TokenViewSet(ReadOnlyViewSet):
    """Your own tokens."""

    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer
    write_roles = STAFF
    filter_backends = ()

    def get_queryset(self) -> QuerySet[ApiToken]:
        return self.user.tokens.all() if self.request.user.is_authenticated else ApiToken.objects.none()

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        key = services.create_token(self.user, self.parse(TokenSerializer)["name"])
        token = ApiToken.objects.get(digest=ApiToken.digest_of(key))
        headers = {"Cache-Control": "no-store"}
        return Response({**TokenSerializer(token).data, "key": key}, status.HTTP_201_CREATED, headers=headers)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def revoke(self, request: Request, pk: str) -> Response:
        services.revoke_token(self.user, self.get_object())
        return self.retrieve(request)
