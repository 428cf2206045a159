"""What changed between two versions of the scope. Lines are paired by their lasting identity."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from budgets.engine.cmc import matching
from budgets.engine.cmc.claims import Claim
from budgets.engine.cmc.ranges import Parameters
from budgets.scope.models import Scope, ScopeLine
from labsite.metrology.sizes.quantities import same_kind

HEADER_FIELDS = ("reference", "shared_ends", "notes")
STEPS = 50
NOISE = Decimal("1e-9")


@dataclass(frozen=True)
class Change:
    name: str
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Difference:
    kind: str  # added, removed or changed
    line: ScopeLine
    changes: tuple[Change, ...] = ()
    # Whether the CMC became "smaller", "larger" or "both" where the two lines hold alike; "" if it stayed.
    cmc: str = ""

    @property
    def label(self) -> str:
        return {"added": _("Added"), "removed": _("Removed"), "changed": _("Changed")}[self.kind]

    @property
    def cmc_label(self) -> str:
        labels = {"smaller": _("CMC smaller"), "larger": _("CMC larger"), "both": _("CMC partly smaller")}
        return labels.get(self.cmc, "")


def changes_between(old: Scope | ScopeLine, new: Scope | ScopeLine, names: tuple[str, ...]) -> tuple[Change, ...]:
    def shown(record: Scope | ScopeLine, name: str) -> str:
        return str(getattr(record, f"get_{name}_display", lambda: getattr(record, name))())

    return tuple(
        Change(name, str(capfirst(getattr(new._meta.get_field(name), "verbose_name", name))), before, after)
        for name in names
        if (before := shown(old, name)) != (after := shown(new, name))
    )


def differences(old: Scope, new: Scope) -> list[Difference]:
    before, after = ({line.capability_id: line for line in scope.lines.all()} for scope in (old, new))
    found = []
    for key in sorted(before.keys() | after.keys()):
        if key not in after:
            found.append(Difference("removed", before[key]))
        elif key not in before:
            found.append(Difference("added", after[key]))
        elif changes := changes_between(before[key], after[key], ScopeLine.CONTENT):
            found.append(Difference("changed", after[key], changes, _direction(before[key].claim, after[key].claim)))
    return found


def _direction(old: Claim, new: Claim) -> str:
    if not same_kind(old.unit, new.unit):
        return ""
    signs = set()
    for cell in new.cells:
        for part in cell.range.intervals:
            for x in {part.low + (part.high - part.low) * step / STEPS for step in range(STEPS + 1)}:
                given = Parameters(cell.conditions)
                was, now = (
                    matching.applying(matching.hits([c], x, new.unit, cell.cmc.unit, given)) for c in (old, new)
                )
                if was and now and abs(now.cmc - was.cmc) > NOISE * was.cmc:
                    signs.add("larger" if now.cmc > was.cmc else "smaller")
    return "both" if len(signs) > 1 else "".join(signs)
