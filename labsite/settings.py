import os
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import django_stubs_ext
from django.utils.translation import gettext_lazy

from labsite import __version__
from labsite.core.garbage_collection import collect_less_often
from labsite.environment import (
    broker_socket,
    data_folder,
    fingerprint,
    listed,
    mail_server,
    site_url,
    stored_secret,
    whole_number,
)

# Lets annotations such as ModelForm[Instrument] work at run time.
django_stubs_ext.monkeypatch()
collect_less_often()

DATA_FOLDER = data_folder()
SECRET_KEY = stored_secret(DATA_FOLDER / "secret.key")
AUDIT_KEY = stored_secret(DATA_FOLDER / "audit.key")
AUDIT_HEAD_FILE = DATA_FOLDER / "audit.head"

DEBUG = False
# The address that users type, for links in mails and on labels. It has no slash at its end.
SITE_URL = site_url()
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", urlsplit(SITE_URL).hostname, *listed("CALCHAIN_HOSTS")]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
if SITE_URL.startswith("https:"):
    # TLS ends at a proxy, which must set this header itself.
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
TRUSTED_PROXIES = whole_number("CALCHAIN_PROXIES", 1 if SITE_URL.startswith("https:") else 0)
ROOT_URLCONF = "labsite.urls"
WSGI_APPLICATION = "labsite.wsgi.application"

INSTALLED_APPS = [
    "labsite",
    "labsite.core",
    "budgets",
    "instruments",
    "certificates",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "rest_framework",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "labsite.core.pages.middleware.content_security_policy",
    "labsite.core.pages.middleware.request_size",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "labsite.core.pages.language.readers_language",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "labsite.core.pages.middleware.lab_time_zone",
    "labsite.core.access.AccessMiddleware",
    "labsite.core.pages.kept_files.KeptFilesMiddleware",
    "axes.middleware.AxesMiddleware",
]

# How long a write waits for the others before it is turned away.
WRITE_WAIT_SECONDS = 30
DATABASES: dict[str, Any] = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_FOLDER / "calchain.sqlite3",
        "CONN_MAX_AGE": 600,
        "OPTIONS": {
            # A deferred transaction that starts to write fails at once instead of waiting for the lock.
            "transaction_mode": "IMMEDIATE",
            "timeout": WRITE_WAIT_SECONDS,
            # The usual 128 are fewer than completing and issuing use, so each would be parsed again every time.
            "cached_statements": 1000,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        },
    }
}
if database_url := os.environ.get("DATABASE_URL"):
    DATABASES["default"] = dj_database_url.parse(database_url, conn_max_age=600, conn_health_checks=True)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# A running job shows life at each heartbeat, and counts as lost after the silence.
JOB_HEARTBEAT_SECONDS = 3
JOB_SILENCE_SECONDS = 20
# How long a job that is past its time limit may take to stop before its process is killed.
JOB_KILL_GRACE_SECONDS = 10

USE_BROKER = True
BROKER_SOCKET = None if os.environ.get("REDIS_URL") else broker_socket(DATA_FOLDER)
CELERY_BROKER_URL = os.environ.get("REDIS_URL") or f"redis+socket://{BROKER_SOCKET}"
CELERY_BROKER_TRANSPORT_OPTIONS = {
    # Messages hold row numbers, so labs that share a Redis must not see each other's.
    "global_keyprefix": f"calchain-{fingerprint(DATABASES['default']['NAME'])}:",
    # Nobody waits for a broker that is down: the job is in the database, and is sent again later.
    "max_retries": 0,
    "socket_connect_timeout": 1,
    "socket_timeout": 2,
}
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_QUEUES: dict[str, Any] = {"short": {}, "long": {}}
CELERY_TASK_DEFAULT_QUEUE = "short"
CELERY_TASK_IGNORE_RESULT = True
# A worker takes no job that it cannot start, so that a free one can.
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = False
CELERY_DB_REUSE_MAX = 1000
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BEAT_SCHEDULE_FILENAME = str(DATA_FOLDER / "schedule")
# A task is a function under `@app.task` in an app's tasks.py; a schedule is in seconds, or a crontab.
CELERY_BEAT_SCHEDULE = {
    "recover lost jobs": {"task": "labsite.core.tasks.recover", "schedule": 5, "options": {"expires": 60}},
    "send reminders": {
        "task": "instruments.tasks.remind",
        "schedule": 300,
        "options": {"queue": "long", "expires": 300},
    },
}

DEFAULT_FROM_EMAIL = os.environ.get("CALCHAIN_MAIL_FROM") or f"calchain@{urlsplit(SITE_URL).hostname}"
if smtp := mail_server():
    EMAIL_HOST, EMAIL_PORT, EMAIL_HOST_USER, EMAIL_HOST_PASSWORD, EMAIL_USE_TLS, EMAIL_USE_SSL = smtp
    EMAIL_TIMEOUT = 20
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_FOLDER / "mail"

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "labsite.core.accounts.backends.ExpiringBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "dashboard"
LOGOUT_REDIRECT_URL = "sign-in"
PASSWORD_RESET_TIMEOUT = 3600
CSRF_FAILURE_VIEW = "labsite.core.pages.errors.stale_form"

# A whole lab often shares one address, so the lock is on the account.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "core/accounts/locked.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "labsite.core.templatetags.frame",
                "labsite.core.pages.registry",
                "budgets.templatetags.local",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "labsite.navigation.frame",
            ],
        },
    }
]
FORM_RENDERER = "labsite.core.pages.forms.Renderer"
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("All")
DJANGO_TABLES2_TEMPLATE = "core/table.html"

# Served straight from the installed packages, so no collecting step can be forgotten.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("uk", "Українська"), ("ru", "Русский")]
LOCALE_PATHS = [Path(__file__).parent / "locale"]
FORMAT_MODULE_PATH = "labsite.formats"
TIME_ZONE = "UTC"
USE_TZ = True

MAX_UPLOAD_BYTES = 25 * 1024 * 1024
# With room to spare, so that a file a little too large is refused at its field and the form is kept.
MAX_REQUEST_BYTES = 40 * 1024 * 1024
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

# The most requests, and in how many seconds. Those by address leave room for a whole lab behind one.
RATE_LIMITS = {
    "api": (whole_number("CALCHAIN_API_RATE", 20_000), 60),
    "sign-in": (60, 60),
    "reset": (20, 3600),
    "reset mails": (3, 3600),
    "secret links": (120, 60),
    "verified files": (20, 60),
    "calendar": (60, 60),
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "labsite.core.api.authentication.HashedTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["labsite.core.api.permissions.RolePermission"],
    "DEFAULT_THROTTLE_CLASSES": ["labsite.core.limits.rates.UserThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["labsite.core.api.parsers.LimitedJSONParser", "rest_framework.parsers.MultiPartParser"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "labsite.core.api.parsers.LenientNegotiation",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "labsite.core.api.lists.FoldedSearchFilter",
    ],
    "DEFAULT_METADATA_CLASS": "labsite.core.api.metadata.NameAndMethods",
    "DEFAULT_PAGINATION_CLASS": "labsite.core.api.lists.Pagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "labsite.core.api.errors.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Calchain",
    "VERSION": __version__,
    "SERVE_PERMISSIONS": ["labsite.core.api.permissions.RolePermission"],
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "axes": {"level": "ERROR"}},
}
