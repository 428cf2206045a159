"""What an amendment changes, found by comparing it with the certificate that it replaces (ISO/IEC 17025, 7.8.8)."""

from collections import Counter
from collections.abc import Iterator

from certificates.engine.columns import NAMES, columns_beside
from certificates.engine.snapshot import Change, ResultRow, ResultTable, Snapshot
from labsite.metrology.notation import international_unit
from labsite.metrology.translation import gettext_noop

SUBJECTS = {
    "lab": gettext_noop("Laboratory"),
    "accreditation": gettext_noop("Accreditation"),
    "customer": gettext_noop("Customer"),
    "item": gettext_noop("Item"),
    "manufacturer": gettext_noop("Manufacturer"),
    "model": gettext_noop("Type"),
    "serial": gettext_noop("Serial number"),
    "asset": gettext_noop("Identification"),
    "firmware": gettext_noop("Firmware"),
    "condition": gettext_noop("Condition on receipt"),
    "place": gettext_noop("Place of calibration"),
    "received_on": gettext_noop("Date of receipt"),
    "performed_on": gettext_noop("Date of calibration"),
    "due_on": gettext_noop("Next calibration, as agreed with the customer"),
    "temperature": gettext_noop("Temperature"),
    "humidity": gettext_noop("Relative humidity"),
    "pressure": gettext_noop("Air pressure"),
    "soak": gettext_noop("Soak time"),
    "methods": gettext_noop("Method"),
    "deviations": gettext_noop("Deviations from the method"),
    "standards": gettext_noop("Standards used"),
    "decision_rule": gettext_noop("Decision rule"),
    "supplied_data": gettext_noop("Data supplied by others"),
    "remarks": gettext_noop("Remarks"),
    "languages": gettext_noop("Languages"),
    "result": gettext_noop("Result"),
    **NAMES,
    "over_range": gettext_noop("Uncertainty over the range"),
    "further": gettext_noop("Further results"),
    "values": gettext_noop("Values used"),
    "limits": gettext_noop("Limits"),
    "verdict": gettext_noop("Verdict"),
    "conformity": gettext_noop("Statement of conformity"),
    "accredited": gettext_noop("Within the scope of accreditation"),
}
_OF_THE_ITEM = ("manufacturer", "model", "serial", "asset", "firmware", "condition")
_OF_THE_WORK = ("place", "received_on", "performed_on", "due_on", "temperature", "humidity", "pressure", "soak")
# A change is stored in no language.
_MARKS = {"": "", "pass": "✓", "conditional_pass": "(✓)", "conditional_fail": "(✗)", "fail": "✗"}
_IN_WORDS = ("deviations", "supplied_data", "remarks")

# A fact's subject and place, and how many like it came before.
Key = tuple[str, str, int]


def _row_facts(row: ResultRow, unit: str) -> dict[str, str]:
    return {
        "result": f"({row.value} ± {row.U}) {unit}".strip(),
        "limits": f"{row.lower or '-∞'} … {row.upper or '∞'} {unit}".strip() if row.lower or row.upper else "",
        "verdict": row.verdict,
    }


def _further_facts(table: ResultTable) -> Iterator[tuple[str, str]]:
    for stated in table.further:
        first = stated.columns[0]
        for column in stated.columns:
            for row, cell in enumerate(column.cells):
                where = "" if len(column.cells) == 1 else f"{first.cells[row]} {first.unit}".strip()
                label = f"{column.label} {column.reading or ''}".strip()
                limits = f"({column.limits(row)})" if column.limits(row) else ""
                said = [cell, cell and international_unit(column.unit), limits, _MARKS[column.verdict(row)]]
                yield ", ".join(filter(None, [stated.title, label, where])), " ".join(filter(None, said))


def _facts(snapshot: Snapshot) -> dict[Key, str]:
    general = {
        "lab": f"{snapshot.lab.name}\n{snapshot.lab.address}".strip(),
        "accreditation": snapshot.accreditation.number if snapshot.accreditation else "",
        "customer": f"{snapshot.customer.name}\n{snapshot.customer.address}".strip(),
        "item": snapshot.item.description,
        **{name: getattr(snapshot.item, name) for name in _OF_THE_ITEM},
        **{name: getattr(snapshot, name) for name in (*_OF_THE_WORK, *_IN_WORDS)},
        "methods": ", ".join(method.procedure for method in snapshot.methods),
        "standards": ", ".join(f"{used.asset} ({used.certificate})" for used in snapshot.standards),
        "decision_rule": "".join(snapshot.decision_rule[:1]),
        "languages": ", ".join(snapshot.languages),
    }
    facts = {(subject, "", 0): text for subject, text in general.items()}
    seen: Counter[str] = Counter()
    for position, table in enumerate(snapshot.tables):
        facts["over_range", table.title, position] = "".join(table.over_range[:1])
        facts["values", table.title, position] = "; ".join(table.values)
        for place, text in _further_facts(table):
            place = ", ".join(filter(None, [table.title if len(snapshot.tables) > 1 else "", place]))
            facts["further", place, seen[place]] = text
            seen[place] += 1
        for row in table.rows:
            point = f"{row.point} {international_unit(table.unit)}".strip()
            place = ", ".join(filter(None, [table.title if len(snapshot.tables) > 1 else "", row.member, point]))
            of_row = _row_facts(row, international_unit(table.result_unit))
            for column in columns_beside(table):
                of_row[column.field] = f"{getattr(row, column.field)} {international_unit(column.unit)}".strip()
            of_row["accredited"] = "✓" if row.accredited and snapshot.accreditation else ""
            facts |= {(subject, place, seen[place]): text for subject, text in of_row.items()}
            seen[place] += 1
    return facts


def changes_between(old: Snapshot, new: Snapshot) -> tuple[Change, ...]:
    before, after = _facts(old), _facts(new)
    # Otherwise the statement follows from the rows, whose changes are listed.
    same_verdicts = [row.verdict for row in old.rows] == [row.verdict for row in new.rows]
    if same_verdicts or old.stated_verdict != old.overall_verdict:
        before = {("conformity", "", 0): old.stated_verdict} | before
        after["conformity", "", 0] = new.overall_verdict

    def is_listed(key: Key) -> bool:
        """The figures behind a result move with it. They are news only where it stays, and both print them."""
        result = ("result", key[1], key[2])
        return key[0] not in NAMES or (key in before and key in after and before[result] == after[result])

    return tuple(
        Change(subject=key[0], place=key[1], old=before.get(key, ""), new=after.get(key, ""))
        for key in before | after
        if before.get(key, "") != after.get(key, "") and is_listed(key)
    )
