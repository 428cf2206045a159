from typing import Any

from rest_framework import serializers

from labsite.core.accounts import services
from labsite.core.accounts.models import User
from labsite.core.api.records import RecordSerializer, RecordViewSet
from labsite.core.roles import ADMINISTRATORS, OVERSEERS


class UserSerializer(RecordSerializer):
    new_password = serializers.CharField(write_only=True, required=False, trim_whitespace=False, max_length=200)

    class Meta:
        model = User
        exclude = ["password", "search_text"]
        read_only_fields = ["last_login"]


class UserViewSet(RecordViewSet):
    queryset = User.objects.all()
    serializer_class = UserSerializer
    read_roles = OVERSEERS
    write_roles = ADMINISTRATORS

    def save(self, record: User, extra: dict[str, Any]) -> User:
        return services.save_user(self.user, record, extra.get("new_password", ""), extra.get("reason", ""))
