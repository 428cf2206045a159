"""Scores in interlaboratory comparisons."""

import csv
from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from certificates.engine.comparison import Stated, score
from labsite.evidence.validation.example import EXAMPLES, Check, Example


def comparison_examples() -> Iterator[Example]:
    yield Example(_("A proficiency test for mercury"), "ISO 13528:2022, E.4", _mercury)
    yield Example(_("A result correlated with the pilot"), _("Closed form; the figures are ours"), _correlated)


def _mercury() -> Iterator[Check]:
    assigned = Stated(Decimal("0.044"), Decimal("0.0082"))
    for row in csv.DictReader((EXAMPLES / "iso13528-e4-mercury.csv").read_text("utf-8").splitlines()):
        En = score(Stated(Decimal(row["value"]), Decimal(row["U"]), Decimal(row["k"])), assigned).En
        yield Check(f"En, {row['lab']}", float(row["En_printed"]), En.value if En else None, 0.005)


def _correlated() -> Iterator[Check]:
    ours, assigned = Stated(Decimal("0.12"), Decimal("0.16")), Stated(Decimal(0), Decimal("0.10"))
    for shared, expected in [("0", 0.636), ("0.045", 0.862)]:
        En = score(ours, assigned, shared=Decimal(shared)).En
        yield Check(_("En with a shared u of %(u)s") % {"u": shared}, expected, En.value if En else None, 5e-4)
