"""Settings for a lab that soon gives up waiting for its database."""

from labsite.settings import *  # noqa: F403

WRITE_WAIT_SECONDS = 4
if "timeout" in (options := DATABASES["default"].get("OPTIONS", {})):  # noqa: F405
    options["timeout"] = WRITE_WAIT_SECONDS
