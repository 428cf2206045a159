"""The entry point behind both `calchain` and `manage.py`."""

import atexit
import gc
import io
import os
import sys

# These only read a file. They start without the site, so they need no database and create no data folder.
STANDALONE_COMMANDS = {"calculate": "budgets", "analyse": "labsite"}


def main() -> None:
    from django.conf import settings
    from django.core.management import execute_from_command_line, load_command_class

    if isinstance(sys.stdout, io.TextIOWrapper):  # a redirected stream may be in a code page that has no Ω or ±
        sys.stdout.reconfigure(encoding="utf-8")
    # Python would spend a quarter of a short command on collecting what the system is about to free anyway.
    atexit.register(gc.freeze)
    name = sys.argv[1] if len(sys.argv) > 1 else ""
    if name in STANDALONE_COMMANDS:
        settings.configure(USE_I18N=False)
        load_command_class(STANDALONE_COMMANDS[name], name).run_from_argv(sys.argv)
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labsite.settings")
    execute_from_command_line(sys.argv)
