"""A certificate as a DCC of version 3.3.0. The schema fixes the order of the elements."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial

from lxml import etree

from certificates.engine import wording
from certificates.engine.columns import Column, columns_beside
from certificates.engine.dcc.elements import DCC, NAMESPACES, ROOT, Element
from certificates.engine.dcc.figures import add_figures
from certificates.engine.snapshot import Party, ResultRow, ResultTable, Snapshot
from instruments.engine.methods.stated_tables import FIGURES, NUMBER, StatedColumn, StatedTable
from labsite.metrology.quantities import convert
from labsite.metrology.rounding import plain, round_uncertainty
from labsite.metrology.translation import _, gettext_noop

VERSION = "3.3.0"
# ISO 3166 leaves this code to its users, for "unknown".
NO_COUNTRY = "ZZ"
REF_TYPES = {"error": "basic_measurementError", "correction": "calchain_correction", "value": "basic_measuredValue"}
BESIDE = {
    "reference": "basic_referenceValue",
    "indication": "basic_measuredValue",
    "output": "calchain_output",
    "nominal_output": "calchain_nominalOutput",
    "mass": "calchain_conventionalMass",
}
MEMBER, DIRECTION, PARAMETERS = "calchain_member", "calchain_direction", "calchain_parameters"
FURTHER, ANNEX = "calchain_furtherResult", "calchain_annex"
VERDICTS = {
    "pass": "pass",
    "conditional_pass": "conditionalPass",
    "conditional_fail": "conditionalFail",
    "fail": "fail",
}
_SIDES = (("lower", gettext_noop("Lower limit")), ("upper", gettext_noop("Upper limit")))
_CONFORMITY = gettext_noop("Statement of conformity")
_CONDITIONS = (
    ("temperature", gettext_noop("Temperature"), "°C", "basic_temperature"),
    ("humidity", gettext_noop("Relative humidity"), "%", "basic_humidityRelative"),
    ("pressure", gettext_noop("Air pressure"), "hPa", "basic_ambientPressure"),
    ("soak", gettext_noop("Soak time"), "h", "calchain_soakTime"),
)

# Makes a language the active one while its block runs.
Speak = Callable[[str], AbstractContextManager[object]]
# Users' text, which is not translated, or a function of the language.
Words = str | Callable[[str], str]


def add(parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
    for name in path.split("/"):
        parent = etree.SubElement(parent, DCC + name)
    parent.text = None if text is None else text.strip()
    for name, value in attributes.items():
        parent.set(name, value)
    return parent


def _label(message: str) -> Words:
    return lambda language: _(message)


def _of_table(table: ResultTable, note: Callable[[ResultTable, str], str]) -> Words:
    return lambda language: ". ".join(filter(None, [table.title, note(table, language)]))


class _Writer:
    def __init__(self, snapshot: Snapshot, speak: Speak, release: str) -> None:
        self.snapshot, self.speak, self.release = snapshot, speak, release

    def say(self, parent: Element, path: str, words: Words) -> Element:
        element = add(parent, path)
        if isinstance(words, str):
            add(element, "content", words)
            return element
        for language in self.snapshot.languages:
            with self.speak(language):
                add(element, "content", words(language), lang=language)
        return element

    def named(self, parent: Element, path: str, name: Words, **attributes: str) -> Element:
        element = add(parent, path, **attributes)
        self.say(element, "name", name)
        return element

    def document(self) -> Element:
        root = etree.Element(ROOT, {"schemaVersion": VERSION}, NAMESPACES)
        administrative = add(root, "administrativeData")
        self.software(administrative, "dccSoftware")
        self.core_data(add(administrative, "coreData"))
        self.item(add(administrative, "items"))
        lab = add(administrative, "calibrationLaboratory")
        if claim := self.snapshot.accreditation:
            add(lab, "calibrationLaboratoryCode", claim.number)
        self.contact(lab, "contact", self.snapshot.lab)
        self.people(add(administrative, "respPersons"))
        self.contact(administrative, "customer", self.snapshot.customer)
        self.statements(add(administrative, "statements"))
        results = add(root, "measurementResults")
        for table in self.snapshot.tables:
            self.measurement(results, table)
        return root

    def software(self, parent: Element, path: str) -> None:
        add(self.named(parent, f"{path}/software", "Calchain"), "release", f"v{self.release}")

    def core_data(self, core: Element) -> None:
        snapshot = self.snapshot
        add(core, "countryCodeISO3166_1", snapshot.country or NO_COUNTRY)
        for language in snapshot.languages:
            add(core, "usedLangCodeISO639_1", language)
        add(core, "mandatoryLangCodeISO639_1", snapshot.languages[0])
        add(core, "uniqueIdentifier", snapshot.number or "DRAFT")
        if snapshot.received_on:
            add(core, "receiptDate", snapshot.received_on)
        add(core, "beginPerformanceDate", snapshot.performed_on)
        add(core, "endPerformanceDate", snapshot.performed_on)
        add(core, "performanceLocation", "other" if snapshot.place else "laboratory")
        if snapshot.issued_on:
            add(core, "issueDate", snapshot.issued_on)
        if amendment := snapshot.amendment:
            replacement = add(core, "reportAmendedSubstituted")
            add(replacement, "typeOfChange", "substituted")
            add(replacement, "replacedUniqueIdentifier", amendment.replaces)
            previous = add(core, "previousReport")
            self.say(previous, "referral", _label(gettext_noop("Calibration certificate")))
            for name, text in (
                ("referralID", amendment.replaces),
                ("procedure", "SHA-256"),
                ("value", amendment.sha256),
            ):
                add(previous, name, text)

    def identifications(self, parent: Element, serial: str, asset: str) -> None:
        listed = add(parent, "identifications")
        known = (
            ("manufacturer", serial, gettext_noop("Serial number")),
            ("owner", asset, gettext_noop("Identification")),
        )
        for issuer, value, label in known:
            if value.strip():
                identification = add(listed, "identification")
                add(identification, "issuer", issuer)
                add(identification, "value", value)
                self.say(identification, "name", _label(label))

    def item(self, items: Element) -> None:
        item = self.snapshot.item
        element = self.named(items, "item", item.description)
        if item.condition:
            self.say(element, "description", item.condition)
        if item.firmware.strip():
            firmware = self.named(element, "installedSoftwares/software", _label(gettext_noop("Firmware")))
            add(firmware, "release", item.firmware)
        if item.manufacturer:
            self.named(element, "manufacturer", item.manufacturer)
        if item.model.strip():
            add(element, "model", item.model)
        self.identifications(element, item.serial, item.asset)

    def contact(self, parent: Element, path: str, party: Party) -> None:
        address = "\n".join(filter(None, [party.address, party.contact]))
        self.say(self.named(parent, path, party.name), "location/further", address or party.name)

    def people(self, people: Element) -> None:
        for name, role in ((self.snapshot.authorised_by, "authorisation"), (self.snapshot.operator, "calibration")):
            if name:
                person = add(people, "respPerson")
                self.named(person, "person", name)
                add(person, "role", role)
                add(person, "mainSigner", "true" if role == "authorisation" else "false")

    def statements(self, statements: Element) -> None:
        snapshot, amendment = self.snapshot, self.snapshot.amendment
        rules = dict(zip(snapshot.languages, snapshot.decision_rule, strict=False))
        stated: list[tuple[str, object, Words]] = [
            (gettext_noop("Example data"), snapshot.is_example, _label(gettext_noop("Not a real calibration"))),
            (gettext_noop("Accreditation"), snapshot.accreditation, lambda language: wording.accreditation(snapshot)),
            (gettext_noop("Validity"), True, lambda language: wording.this_item_only()),
            (gettext_noop("Traceability"), True, lambda language: wording.traceability(snapshot)),
            (gettext_noop("Uncertainty"), True, lambda language: wording.uncertainty(snapshot, language)),
            (_CONFORMITY, rules, lambda language: wording.conformity(snapshot)),
            (
                gettext_noop("Decision rule"),
                rules,
                lambda language: f"{rules[language]} {wording.definitions(snapshot)}",
            ),
            (gettext_noop("Place of calibration"), snapshot.place, snapshot.place),
            (gettext_noop("Deviations from the method"), snapshot.deviations, snapshot.deviations),
            (gettext_noop("Data supplied by others"), snapshot.supplied_data, snapshot.supplied_data),
            (gettext_noop("Remarks"), snapshot.remarks, snapshot.remarks),
            (gettext_noop("Reason for the amendment"), amendment, amendment.reason if amendment else ""),
            (gettext_noop("Verification"), snapshot.verification_url, snapshot.verification_url),
        ]
        for table in snapshot.tables:
            name = f"{table.title}: " if table.title else ""
            said = {language: name + text for language, text in zip(snapshot.languages, table.over_range, strict=False)}
            stated.append((gettext_noop("Uncertainty over the range"), said, said.__getitem__))
            kept, uncertain = table.not_measured_again, any(row.U_exceeds_tolerance for row in table.rows)
            stated.append((wording.STAGE_NAMES["left"], kept, _of_table(table, wording.not_measured_again)))
            stated.append((gettext_noop("Uncertainty"), uncertain, _of_table(table, wording.too_uncertain)))
            stated.append((gettext_noop("Values used"), table.values, name + "; ".join(table.values)))
            stated.append(
                (gettext_noop("Uncertainty"), table.raised_by_method, lambda language: wording.raised_by_method())
            )
        for title, applies, words in stated:
            if applies:
                statement = self.named(statements, "statement", _label(title))
                self.say(statement, "declaration", words)
                if title == _CONFORMITY and (verdict := snapshot.overall_verdict):
                    statement.set("refType", "basic_conformity")
                    add(statement, "conformity", VERDICTS[verdict])
        if snapshot.due_on:
            title = gettext_noop("Next calibration, as agreed with the customer")
            add(
                self.named(statements, "statement", _label(title), refType="basic_recalibration"),
                "date",
                snapshot.due_on,
            )

    def measurement(self, results: Element, table: ResultTable) -> None:
        title = table.title or _label(gettext_noop("Results"))
        measurement = self.named(results, "measurementResult", title)
        method = next(method for method in self.snapshot.methods if method.procedure == table.procedure)
        used = self.named(
            measurement, "usedMethods/usedMethod", method.name_in if method.translations else method.name_in("")
        )
        self.say(used, "description", method.text_in if method.translations else method.text)
        self.software(measurement, "usedSoftware")
        if self.snapshot.standards:
            equipments = add(measurement, "measuringEquipments")
            for standard in self.snapshot.standards:
                equipment = self.named(equipments, "measuringEquipment", standard.description)
                certificate = f"{standard.certificate}, {standard.calibrated_by}, {standard.calibrated_on}"
                self.say(equipment, "description", certificate)
                self.identifications(equipment, standard.serial, standard.asset)
        self.conditions(measurement, table)
        result = self.named(measurement, "results/result", title)
        self.rows(add(result, "data/list"), table, table.final_rows)
        for stated in table.further:
            if stated.stage != "found":
                self.stated(measurement.find(DCC + "results"), "result", stated)

    def stated(self, parent: Element | None, path: str, stated: StatedTable) -> None:
        """A list for each row, since any cell may be empty or hold words."""
        assert parent is not None
        element = self.named(parent, path, stated.title, refType=ANNEX if stated.annex else FURTHER)
        if stated.annex:
            self.say(element, "description", lambda language: f"{wording.annex_note()} {stated.note}")
        elif stated.note:
            self.say(element, "description", stated.note)
        if stated.stage == "found":
            add(element, "status", "beforeAdjustment")
        rows = add(element, "data/list")
        for row in range(len(stated.columns[0].cells)):
            if filled := [column for column in stated.columns if column.cells[row]]:
                line = add(rows, "list")
                for column in filled:
                    self.stated_cell(line, column, row)

    def stated_cell(self, line: Element, column: StatedColumn, row: int) -> None:
        quantity = self.named(line, "quantity", lambda language: column.heading or _(NUMBER))
        if column.kind == FIGURES:
            add_figures(quantity, [column.cells[row]], column.unit, on_scale=column.on_scale)
        else:
            self.say(quantity, "noQuantity", lambda language: column.worded(row))
        if verdict := column.verdict(row):
            conformity = add(quantity, "measurementMetaData/metaData", refType="basic_conformity")
            add(conformity, "conformity", VERDICTS[verdict])
            data = add(conformity, "data") if column.limits(row) else conformity
            for side, label in _SIDES:
                if (ends := getattr(column, side)) and ends[row]:
                    limit = self.named(data, "quantity", _label(label), refType=f"basic_toleranceLimit{side.title()}")
                    add_figures(limit, [ends[row]], column.unit, on_scale=column.on_scale)

    def conditions(self, measurement: Element, table: ResultTable) -> None:
        conditions = add(measurement, "influenceConditions")
        for name, label, unit, ref_type in _CONDITIONS:
            if value := getattr(self.snapshot, name):
                condition = self.named(conditions, "influenceCondition", _label(label), refType=ref_type)
                add_figures(add(condition, "data/quantity"), [value], unit, on_scale=True)
        if table.parameters:
            label = gettext_noop("Further parameters")
            condition = self.named(conditions, "influenceCondition", _label(label), refType=PARAMETERS)
            self.say(condition, "data/text", table.parameters)
        if table.was_adjusted and table.rows_at("found"):
            condition = self.named(conditions, "influenceCondition", _label(wording.STAGE_NAMES["found"]))
            add(condition, "status", "beforeAdjustment")
            self.rows(add(condition, "data/list"), table, table.rows_at("found"))
        for stated in table.further:
            if stated.stage == "found":
                self.stated(conditions, "influenceCondition", stated)
        if not len(conditions):
            measurement.remove(conditions)

    def rows(self, holder: Element, table: ResultTable, rows: Sequence[ResultRow]) -> None:
        """Whole columns, unless rows carry words: those need a list for each row."""
        words = {
            (MEMBER, gettext_noop("Piece")): [row.member for row in rows],
            (DIRECTION, gettext_noop("Run")): [row.direction for row in rows],
        }
        words = {key: texts for key, texts in words.items() if any(texts)}
        alike = len({(bool(row.verdict), bool(row.lower), bool(row.upper)) for row in rows}) == 1
        if alike and not words:
            self.columns(holder, table, rows)
            return
        for index, row in enumerate(rows):
            line = add(holder, "list")
            for (ref_type, label), texts in words.items():
                self.say(self.named(line, "quantity", _label(label), refType=ref_type), "noQuantity", texts[index])
            self.columns(line, table, [row])

    def columns(self, holder: Element, table: ResultTable, rows: Sequence[ResultRow]) -> None:
        points = self.named(holder, "quantity", _label(gettext_noop("Nominal value")), refType="basic_nominalValue")
        add_figures(points, [row.point for row in rows], table.unit, on_scale=True)
        values = self.named(holder, "quantity", _label(wording.value_name(table)), refType=REF_TYPES[table.states])
        if columns_beside(table):
            self.say(values, "description", lambda language: wording.meaning(table))
        add_figures(values, [row.value for row in rows], table.result_unit, on_scale=table.states == "value", rows=rows)
        metadata = add(values, "measurementMetaData")
        if self.snapshot.accreditation:
            label = _label(gettext_noop("Within the scope of accreditation"))
            scope = self.named(metadata, "metaData", label, refType="calchain_accredited")
            add(scope, "validXMLList", " ".join("true" if row.accredited else "false" for row in rows))
        if rows[0].verdict:
            conformity = add(metadata, "metaData", refType="basic_conformity")
            if explained := [row for row in rows if row.has_grounds]:
                self.say(conformity, "declaration", partial(self.grounds, table, explained))
            add(conformity, "conformityXMLList", " ".join(VERDICTS[row.verdict] for row in rows))
            data = add(conformity, "data")
            for side, label_of_side in _SIDES:
                if getattr(rows[0], side):
                    # The limits are those of the error, whatever the table states.
                    ref_type = (
                        f"basic_toleranceLimit{side.title()}"
                        if table.states == "error"
                        else f"calchain_{side}ErrorLimit"
                    )
                    limit = self.named(data, "quantity", _label(label_of_side), refType=ref_type)
                    add_figures(limit, [getattr(row, side) for row in rows], table.result_unit, on_scale=False)
        if not len(metadata):
            values.remove(metadata)
        # After the result, since a reader takes unknown columns before it for the point's parameters.
        for column in columns_beside(table):
            self.beside(holder, table, rows, column)

    def beside(self, holder: Element, table: ResultTable, rows: Sequence[ResultRow], column: Column) -> None:
        """Only a weight's mass shares the result's uncertainty."""
        quantity = self.named(holder, "quantity", _label(column.name), refType=BESIDE[column.field])
        uncertain = [
            replace(row, U=plain(round_uncertainty(convert(float(row.U), table.result_unit, column.unit), "up")))
            for row in rows
            if column.field == "mass"
        ]
        add_figures(quantity, [getattr(row, column.field) for row in rows], column.unit, on_scale=True, rows=uncertain)

    def grounds(self, table: ResultTable, rows: Sequence[ResultRow], language: str) -> str:
        return "\n".join(
            f"{wording.place_of(table, row, language)}: {wording.grounds(self.snapshot, table, row, language)}"
            for row in rows
        )


def write_dcc(snapshot: Snapshot, speak: Speak, release: str) -> bytes:
    root = _Writer(snapshot, speak, release).document()
    return etree.tostring(root, xml_declaration=True, encoding="utf-8", pretty_print=True)
