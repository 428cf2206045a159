from django.conf import settings


def languages() -> list[tuple[str, str]]:
    return list(settings.LANGUAGES)
