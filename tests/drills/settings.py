from labsite.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.drills"]  # noqa: F405
ROOT_URLCONF = "tests.drills.urls"

# The drills wait for these.
JOB_HEARTBEAT_SECONDS, JOB_SILENCE_SECONDS, JOB_KILL_GRACE_SECONDS = 0.5, 6, 3
CELERY_BEAT_SCHEDULE["recover lost jobs"]["schedule"] = 1  # noqa: F405
