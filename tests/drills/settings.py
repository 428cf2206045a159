from labsite.settings import *  # noqa: F403

INSTALLED_APPS = [*INSTALLED_APPS, "tests.drills"]  # noqa: F405
ROOT_URLCONF = "tests.drills.urls"
