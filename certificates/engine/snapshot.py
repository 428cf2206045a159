"""All that a certificate says, in no language. Numbers are text with a decimal point, and dates are ISO text."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, is_dataclass
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from instruments.engine import verdicts
from instruments.engine.methods.stated_tables import StatedTable, verdicts_in

VERDICTS = verdicts.VERDICTS

# Any change to the fields below makes a new format. Stored snapshots never change, and are upgraded as they are read.
FORMAT = 3
# For each earlier format, the step to the next. Formats 2 and 3 only added fields, whose defaults say the same.
UPGRADES: dict[int, Callable[[dict[str, Any]], dict[str, Any]]] = {1: dict, 2: dict}


@dataclass(frozen=True, kw_only=True)
class Party:
    name: str
    address: str = ""
    contact: str = ""


@dataclass(frozen=True, kw_only=True)
class Item:
    description: str
    asset: str
    manufacturer: str = ""
    model: str = ""
    serial: str = ""
    firmware: str = ""
    condition: str = ""


@dataclass(frozen=True, kw_only=True)
class ResultRow:
    point: str
    value: str
    U: str
    k: str
    probability: str
    stage: str = "found"
    direction: str = ""
    # The member of a set that the row is about.
    member: str = ""
    lower: str = ""
    upper: str = ""
    verdict: str = ""
    accredited: bool = True

    # The figures behind the result, where they can be told: see `columns.py`.
    reference: str = ""
    indication: str = ""
    output: str = ""
    nominal_output: str = ""
    mass: str = ""

    # The grounds of a verdict that the figures alone do not show: see `instruments.engine.grounds`.
    judged_error: str = ""
    accept_lower: str = ""
    accept_upper: str = ""
    accepts_nothing: bool = False
    low_tur: str = ""
    passes_outside: bool = False

    # Recorded, so that an issued certificate keeps to what it said. For the first, see `verdicts.fates`.
    fate: str = ""
    U_exceeds_tolerance: bool = False

    @property
    def has_grounds(self) -> bool:
        return bool(self.judged_error or self.accept_lower or self.accept_upper or self.accepts_nothing or self.low_tur)

    @property
    def place(self) -> verdicts.Place:
        return verdicts.Place(self.stage, float(self.point), self.member, self.direction)


@dataclass(frozen=True, kw_only=True)
class BudgetLine:
    source: str
    distribution: str
    u: str
    u_unit: str
    sensitivity: str
    sensitivity_unit: str
    contribution: str
    percent: str


@dataclass(frozen=True, kw_only=True)
class Budget:
    point: str
    unit: str
    u: str
    dof: str
    lines: tuple[BudgetLine, ...]
    correlated: bool = False
    raised_to_cmc: bool = False


@dataclass(frozen=True, kw_only=True)
class ResultTable:
    title: str
    states: str
    unit: str
    result_unit: str
    rows: tuple[ResultRow, ...]
    procedure: str = ""
    parameters: str = ""
    resolution: str = ""
    specification: str = ""
    # What the procedure asks for once per table, such as a weight's density, each with its label.
    values: tuple[str, ...] = ()
    budget: Budget | None = None
    # The uncertainty over the range, in each of the languages.
    over_range: tuple[str, ...] = ()
    output_unit: str = ""
    reference_is_corrected: bool = False
    # For weights: 1 where the result is added to the nominal value to give the conventional mass, else −1.
    weight_sign: int = 0
    # What the table's method states besides, annexes included.
    further: tuple[StatedTable, ...] = ()
    # Some U is the least that the method allows, and so larger than the budget gives.
    raised_by_method: bool = False

    def rows_at(self, stage: str) -> tuple[ResultRow, ...]:
        return tuple(row for row in self.rows if row.stage == stage)

    @property
    def was_adjusted(self) -> bool:
        return any(row.stage == "left" for row in self.rows)

    @property
    def final_rows(self) -> tuple[ResultRow, ...]:
        """The rows that hold for the item as it leaves the lab."""
        return tuple(verdicts.valid_as_left(self.rows, lambda row: row.stage))

    @property
    def judged_rows(self) -> list[ResultRow]:
        """A point that was not measured again after an adjustment keeps the verdict it was found with."""
        if any(row.fate for row in self.rows):
            return [row for row in self.rows if row.fate != verdicts.REPLACED]
        return verdicts.judged_without_fates(self.rows, lambda row: row.place)

    @property
    def not_measured_again(self) -> list[ResultRow]:
        return [row for row in self.judged_rows if row.stage == "found"] if self.was_adjusted else []


@dataclass(frozen=True, kw_only=True)
class Translation:
    language: str
    title: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Method:
    procedure: str
    title: str
    text: str
    # For those of the certificate's languages in which the procedure has words of its own.
    translations: tuple[Translation, ...] = ()

    def name_in(self, language: str) -> str:
        title = next((each.title for each in self.translations if each.language == language), self.title)
        return f"{self.procedure} {title}"

    def text_in(self, language: str) -> str:
        return next((each.text for each in self.translations if each.language == language), self.text)


@dataclass(frozen=True, kw_only=True)
class Standard:
    asset: str
    description: str
    serial: str = ""
    certificate: str
    calibrated_by: str
    calibrated_on: str
    due_on: str = ""
    calibration_id: int = 0


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where a branch of the chain leaves the lab."""

    provider: str
    route: str
    accreditation: str = ""


@dataclass(frozen=True, kw_only=True)
class Change:
    """One difference from the certificate that an amendment replaces."""

    subject: str
    old: str
    new: str
    place: str = ""


@dataclass(frozen=True, kw_only=True)
class Amendment:
    replaces: str
    issued_on: str
    sha256: str
    reason: str
    description: str = ""
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Accreditation:
    body: str
    number: str
    mark: str = ""


@dataclass(frozen=True, kw_only=True)
class Snapshot:
    languages: tuple[str, ...] = ("en",)
    # Empty in a draft.
    number: str = ""
    issued_on: str = ""
    authorised_by: str = ""
    verification_url: str = ""
    self_made_key: bool = False

    lab: Party
    country: str = ""
    # A stored file's SHA-256, as is the accreditation's mark.
    logo: str = ""
    is_example: bool = False
    # None where no result lies within the scope: the certificate then claims nothing.
    accreditation: Accreditation | None = None
    competence_standard: str
    uncertainty_guide: str

    customer: Party
    item: Item
    reference: str
    operator: str
    place: str = ""
    received_on: str = ""
    performed_on: str
    # Only where the customer agreed to an interval.
    due_on: str = ""
    temperature: str = ""
    humidity: str = ""
    pressure: str = ""
    soak: str = ""
    methods: tuple[Method, ...]
    deviations: str = ""
    standards: tuple[Standard, ...] = ()
    origins: tuple[Origin, ...] = ()
    tables: tuple[ResultTable, ...]
    # In each of the languages.
    decision_rule: tuple[str, ...] = ()
    rule_agreement: str = ""
    supplied_data: str = ""
    remarks: str = ""
    with_charts: bool = True
    amendment: Amendment | None = None
    # The overall verdict as left. None in the snapshots of version 0.1.0.
    verdict: str | None = None
    # The decision rule's key, and the least TUR that the lab required, where that held a result back.
    rule: str = ""
    least_tur: str = ""

    @property
    def rows(self) -> list[ResultRow]:
        return [row for table in self.tables for row in table.rows]

    @property
    def judged_rows(self) -> list[ResultRow]:
        return [row for table in self.tables for row in table.judged_rows]

    def further_verdicts(self, stage: str = verdicts.LEFT) -> list[str]:
        return verdicts_in((each for table in self.tables for each in table.further), stage)

    @property
    def overall_verdict(self) -> str:
        """As left, of the rows and of all else that the methods judge."""
        return verdicts.worst_verdict([worst_verdict(self.judged_rows), *self.further_verdicts()])

    @property
    def stated_verdict(self) -> str:
        """What the statement of conformity amounts to. Version 0.1.0 wrote it as if no row named its run."""
        if self.verdict is not None:
            return self.verdict
        counted = (
            verdicts.judged_without_fates(each.rows, lambda row: row.place._replace(run="")) for each in self.tables
        )
        return worst_verdict([row for rows in counted for row in rows])

    def as_json(self) -> dict[str, Any]:
        return {"format": FORMAT} | asdict(self)

    def fingerprint(self) -> str:
        return hashlib.sha256(json.dumps(self.as_json()).encode()).hexdigest()

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Snapshot":
        content = dict(stored)
        written_in = content.pop("format", 1)
        if written_in > FORMAT:
            raise ValueError(f"The snapshot has format {written_in}. This version of Calchain reads up to {FORMAT}.")
        for earlier in range(written_in, FORMAT):
            content = UPGRADES[earlier](content)
        snapshot: Snapshot = _load(cls, content)
        return snapshot


def worst_verdict(rows: list[ResultRow]) -> str:
    return verdicts.worst_verdict(row.verdict for row in rows)


@cache
def _field_types(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind)}


def _load(kind: Any, stored: Any) -> Any:
    if isinstance(stored, dict):
        record: Any = kind if is_dataclass(kind) else get_args(kind)[0]
        return record(**{name: _load(_field_types(record)[name], value) for name, value in stored.items()})
    if get_origin(kind) is tuple:
        return tuple(_load(get_args(kind)[0], entry) for entry in stored)
    return stored
