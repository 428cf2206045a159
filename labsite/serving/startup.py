"""The steps of `serve` that do not depend on how its parts run."""

import errno
import os
import secrets
import socket
from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings
from django.contrib.auth.hashers import check_password
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.base import CommandError
from django.db import Error, connections

from labsite.core.accounts.services import setup_path
from labsite.core.jobs.broker import broker_answers
from labsite.core.models import User
from labsite.environment import stored_secret
from labsite.example.loading import USERNAMES, load_example_lab


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port), backlog=1024)
    except OSError as error:
        cause = "another program is using it" if error.errno == errno.EADDRINUSE else error.strerror
        raise CommandError(f"Port {port} cannot be opened: {cause}. Choose another with --port.") from error


def setup_invitation() -> str | None:
    path = setup_path()
    return path and f"This lab is empty. Set it up with this link, which works once:\n  {settings.SITE_URL}{path}"


def example_password() -> str:
    def generate() -> str:
        # No letters that look alike, as people copy it by eye.
        return "".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(16))

    return stored_secret(settings.DATA_FOLDER / "example.password", generate)


@dataclass(frozen=True)
class Start:
    port: int
    demo: bool
    say: Callable[[str], None]

    def set_address(self, port: int) -> None:
        if not os.environ.get("CALCHAIN_URL"):
            settings.SITE_URL = os.environ["CALCHAIN_URL"] = f"http://127.0.0.1:{port}"
        elif f"http://127.0.0.1:{port}" != settings.SITE_URL:
            self.say(f"Listening on 127.0.0.1:{port}, for a proxy at {settings.SITE_URL}.")

    def migrate(self) -> None:
        if os.environ.get("REDIS_URL") and not broker_answers():
            raise CommandError("The broker at REDIS_URL does not answer. Start it, or unset REDIS_URL.")
        self.say(f"Starting Calchain with the data in {settings.DATA_FOLDER}")
        try:
            call_command("migrate", verbosity=0, interactive=False)
        except Error as error:
            raise CommandError(f"The database cannot be used: {error}") from error

    def load_example(self) -> None:
        if not self.demo:
            return
        if not User.objects.exists():
            self.say("Loading the example lab.")
        try:
            load_example_lab(example_password())
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error

    def announce(self) -> None:
        lines = ["", f"Calchain is running at {settings.SITE_URL}/"]
        if invitation := setup_invitation():
            lines.append(invitation)
        elif self.demo:
            lines += self._sign_ins()
        connections.close_all()
        self.say("\n".join([*lines, "Press Ctrl-C to stop."]))

    def _sign_ins(self) -> list[str]:
        password = example_password()
        users = User.objects.in_bulk(USERNAMES, field_name="username")
        # Checking is slow on purpose, and the example's users share one hash until they change their password.
        fits = {hashed: check_password(password, hashed) for hashed in {user.password for user in users.values()}}
        names = [name for name in USERNAMES if name in users and users[name].has_access and fits[users[name].password]]
        if not names:
            return ["The example's generated password no longer works. `changepassword USERNAME` sets a new one."]
        return [f"  Users:    {', '.join(names)}", f"  Password: {password}"]
