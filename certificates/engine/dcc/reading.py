"""A digital calibration certificate (DCC 2.3 to 3.3) as tables, with who issued it and for what."""

import re
from dataclasses import replace
from datetime import date

from certificates.engine.dcc.elements import DCC, Element, find, find_all, parse_dcc, refuse, text_at, text_in
from certificates.engine.dcc.layouts import tables_of
from certificates.engine.dcc.quantities import QuantityReader
from certificates.engine.dcc.writing import ANNEX, FURTHER, PARAMETERS, VERDICTS
from certificates.engine.provided import MAX_TABLES, ProvidedItem, ProviderCertificate, ProviderTable
from instruments.engine.stated import stated_in, telling
from labsite.metrology.errors import excerpt
from labsite.metrology.translation import _

_EARLIER_STATES = ("beforeAdjustment", "beforeRepair")
_FREQUENCY = re.compile("freq|fréq|frecu|частот", re.IGNORECASE)
_MAINS = re.compile("mains|supply|line|netz|живлен|мереж|питан|сети", re.IGNORECASE)


def read_dcc(content: bytes, language: str = "en") -> ProviderCertificate:
    root = parse_dcc(content)
    version = root.get("schemaVersion", "")
    if not re.match(r"[23]\.", version):
        refuse(root, _("DCC version “%(version)s” is not known; 2.3 to 3.3 are.") % {"version": excerpt(version)})
    administrative = find(root, "dcc:administrativeData")
    core = find(administrative, "dcc:coreData")
    if core is None:
        refuse(root, _("The certificate has no core data: its number and dates are missing."))
    reader = QuantityReader((language, text_at(core, "dcc:mandatoryLangCodeISO639_1")))
    _refuse_stray_results(reader, root)
    measurements = find_all(root, "dcc:measurementResults/dcc:measurementResult")
    tables = [table for measurement in measurements for table in _tables(reader, measurement)]
    if not tables:
        refuse(root, " ".join([_("The certificate holds no results that can be read."), *reader.notes[:5]]))
    if len(tables) > MAX_TABLES:
        refuse(root, _("A certificate holds at most %(limit)s tables.") % {"limit": MAX_TABLES})
    if find(root, "{http://www.w3.org/2000/09/xmldsig#}Signature") is not None:
        reader.notes.append(_("The XML is signed. Its signature was not checked."))
    if replaced := text_at(core, "dcc:reportAmendedSubstituted/dcc:replacedUniqueIdentifier"):
        reader.notes.append(_("This certificate replaces %(number)s.") % {"number": replaced})
    lab = find(administrative, "dcc:calibrationLaboratory")
    methods = [
        *find_all(root, "dcc:measurementResults/dcc:usedMethods/dcc:usedMethod"),
        *find_all(root, "dcc:measurementResults/dcc:measurementResult/dcc:usedMethods/dcc:usedMethod"),
    ]
    return ProviderCertificate(
        tables=tuple(tables),
        schema_version=version,
        number=text_at(core, "dcc:uniqueIdentifier"),
        provider=text_in(find(lab, "dcc:contact/dcc:name"), reader.languages),
        accreditation=text_at(lab, "dcc:calibrationLaboratoryCode"),
        performed_on=_end_of_work(core),
        method="; ".join(dict.fromkeys(filter(None, map(reader.name_of, methods)))),
        items=tuple(_item(reader, item) for item in find_all(administrative, "dcc:items/dcc:item")),
        notes=tuple(dict.fromkeys(reader.notes)),
    )


def overall_verdict_in(content: bytes) -> str:
    """Empty where the statement of conformity has no verdict that a machine can read."""
    written = text_at(parse_dcc(content), "dcc:administrativeData/dcc:statements/dcc:statement/dcc:conformity")
    return next((verdict for verdict, word in VERDICTS.items() if word == written), "")


def _refuse_stray_results(reader: QuantityReader, root: Element) -> None:
    """Results in the wrong place must not be overlooked. A wrong number among them is the graver cause."""
    for results in root.iter(f"{DCC}results"):
        parents = [parent.tag for parent in results.iterancestors()]
        if parents != [f"{DCC}measurementResult", f"{DCC}measurementResults", root.tag]:
            for quantity in results.iter(f"{DCC}quantity"):
                reader.columns(quantity)
            refuse(results, _("“results” must stand inside a “measurementResult”."))


def _tables(reader: QuantityReader, measurement: Element) -> list[ProviderTable]:
    """Quantities occur in statements and conditions too, so only those under “results” are results."""
    results = find_all(measurement, "dcc:results/dcc:result")
    # What a method states beside its results has no uncertainty, and the chain takes none of it.
    tables = tables_of(reader, [each for each in results if each.get("refType") not in (FURTHER, ANNEX)])
    tables = [table if table.title else replace(table, title=reader.name_of(measurement)) for table in tables]
    tables = [replace(table, measurand=_measurand(reader, measurement, table)) for table in tables]
    for condition in find_all(measurement, "dcc:influenceConditions/dcc:influenceCondition"):
        if frequency := _frequency(reader, condition):
            tables = [replace(table, parameters=table.parameters or frequency) for table in tables]
        if condition.get("refType") == PARAMETERS:
            parameters = text_in(find(condition, "dcc:data/dcc:text"), reader.languages)
            tables = [replace(table, parameters=parameters) for table in tables]
        if text_at(condition, "dcc:status") not in _EARLIER_STATES or condition.get("refType") in (FURTHER, ANNEX):
            continue
        for earlier in tables_of(reader, [condition]):
            twins = [index for index, table in enumerate(tables) if _meanings(table) == _meanings(earlier)]
            if len(twins) == 1 and tables[twins[0]].before is None:
                tables[twins[0]] = replace(tables[twins[0]], before=earlier)
            elif any(column.has_uncertainty for column in earlier.columns):
                reader.note(condition, _("These values from before adjustment match no table and were not read."))
    return tables


def _measurand(reader: QuantityReader, measurement: Element, table: ProviderTable) -> str:
    """The name of the measurement or of its only method, where it tells more than the title, such as AC or DC."""
    methods = find_all(measurement, "dcc:usedMethods/dcc:usedMethod")
    names = [reader.name_of(each) for each in (measurement, *(methods if len(methods) == 1 else ()))]
    return telling(table.title, *names)


def _frequency(reader: QuantityReader, condition: Element) -> str:
    """Of a condition that is one frequency, unless it is that of the power supply."""
    name, quantities = reader.name_of(condition), find_all(condition, "dcc:data/dcc:quantity")
    if len(quantities) != 1 or not _FREQUENCY.search(f"{name} {condition.get('refType', '')}") or _MAINS.search(name):
        return ""
    cells = [cell for column in reader.columns(quantities[0])[:1] for cell in column.cells]
    text = f"{cells[0].value} {cells[0].unit or ''}" if len(cells) == 1 else ""
    return text if stated_in(text).frequencies else ""


def _meanings(table: ProviderTable) -> list[object]:
    return [(column.ref_type or column.name, column.units) for column in table.columns]


def _end_of_work(core: Element) -> date:
    element, text = find(core, "dcc:endPerformanceDate"), text_at(core, "dcc:endPerformanceDate")
    try:
        # A time or a time zone may follow.
        return date.fromisoformat(re.sub(r"(?<=^.{10})[TZ+-].*", "", text))
    except ValueError:
        cause = _("The date of calibration (endPerformanceDate) is “%(text)s”, not a date such as 2025-08-13.")
        refuse(core if element is None else element, cause % {"text": excerpt(text)})


def _item(reader: QuantityReader, item: Element) -> ProvidedItem:
    identifications = find_all(item, "dcc:identifications/dcc:identification")
    return ProvidedItem(
        reader.name_of(item),
        text_in(find(item, "dcc:manufacturer/dcc:name"), reader.languages),
        text_at(item, "dcc:model"),
        tuple(filter(None, (text_at(each, "dcc:value") for each in identifications))),
    )
