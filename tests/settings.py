import atexit
import os
import shutil
import tempfile

# Tests never touch a real lab's data folder.
os.environ["CALCHAIN_DATA"] = tempfile.mkdtemp(prefix="calchain-test-")
atexit.register(shutil.rmtree, os.environ["CALCHAIN_DATA"], ignore_errors=True)
# Idle threads of the linear algebra spin, and take the core from the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from labsite.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# No worker can see a test's uncommitted rows. A test calls `run_job(job.pk)` itself, or uses `running_lab`.
USE_BROKER = False
WHITENOISE_AUTOREFRESH = True
DATABASES["default"]["TEST"] = {"NAME": f"calchain_test_{os.getpid()}"} if os.environ.get("DATABASE_URL") else {}  # noqa: F405
