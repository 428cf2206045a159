"""The example lab. Its records are made by the same services as any other lab's."""

from collections.abc import Callable

from dateutil.relativedelta import relativedelta
from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError

from labsite.core.audit.trail import system_change
from labsite.core.models import LabSettings, User
from labsite.example.analyser import add_analyser
from labsite.example.analysis import keep_a_series, state_a_range
from labsite.example.budgets import add_example_budgets
from labsite.example.caliper import add_caliper_method, add_caliper_work
from labsite.example.cast import Cast
from labsite.example.certificates import add_certificates
from labsite.example.comparisons import add_comparisons
from labsite.example.impact import add_impact
from labsite.example.methods import add_library_work
from labsite.example.multimeter import add_multimeter
from labsite.example.register import add_example_register
from labsite.example.scope import add_scope
from labsite.example.temperature import add_temperature_methods, add_temperature_work
from labsite.example.transmitter import add_transmitter
from labsite.example.weights import add_weights

USERNAMES = ("engineer", "manager", "auditor")

STEPS: list[Callable[[Cast], object]] = [
    # Methods and standards first, then the scope that rests on them, then the work that falls under it.
    add_example_budgets,
    add_caliper_method,
    add_temperature_methods,
    add_scope,
    add_caliper_work,
    add_temperature_work,
    add_weights,
    add_multimeter,
    add_transmitter,
    add_analyser,
    add_example_register,
    keep_a_series,
    state_a_range,
    add_certificates,
    add_impact,
    add_comparisons,
    add_library_work,
]


def create_cast(password: str) -> Cast:
    lab = LabSettings.load()
    lab.name = "Example Calibration Laboratory"
    lab.address = "1 Example Street\nExample Town"
    lab.contact = "lab@example.org"
    lab.accreditation_body = "Example Accreditation Body"
    lab.accreditation_number = "EX-0001"
    lab.accredited_from = lab.today() - relativedelta(years=10)
    lab.accredited_until = lab.today() + relativedelta(years=3)
    lab.is_example = True
    lab.save()
    hashed = make_password(password)

    def person(username: str, name: str, **roles: bool) -> User:
        return User.objects.create(
            username=username, name=name, email=f"{username}@example.org", password=hashed, **roles
        )

    return Cast(
        person("engineer", "Example Engineer", is_engineer=True),
        person("manager", "Example Manager", is_manager=True, is_administrator=True),
        person("auditor", "Example Auditor", is_auditor=True),
        lab.today(),
    )


def load_example_lab(password: str) -> None:
    """Fills an empty lab, whole or not at all. An example lab that is there already stays as its users left it."""
    with system_change(reason="Example data"):
        if LabSettings.load().is_example:
            return
        if User.objects.exists():
            raise ValidationError(
                "This lab holds real records, so the example is not loaded. Set CALCHAIN_DATA to another folder."
            )
        cast = create_cast(password)
        for step in STEPS:
            step(cast)
