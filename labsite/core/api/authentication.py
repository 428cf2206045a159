from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from labsite.core.accounts.models import ApiToken, User


class HashedTokenAuthentication(TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        token = ApiToken.objects.select_related("user").filter(digest=ApiToken.digest_of(key), revoked_at=None).first()
        if token is None or not token.user.has_access:
            raise AuthenticationFailed(_("The token is unknown or revoked, or its account has expired."))
        return token.user, token
