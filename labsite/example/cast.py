from dataclasses import dataclass
from datetime import date

from labsite.core.models import User


@dataclass(frozen=True)
class Cast:
    """The example lab's people, and the day its dates are counted from, so that it never goes out of date."""

    engineer: User
    manager: User
    auditor: User
    today: date
