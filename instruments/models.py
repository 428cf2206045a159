from instruments.analysis.models import Exclusion, Series
from instruments.doubts.models import Flag
from instruments.intervals.models import CalendarFeed, Extension, Proposal, Reminder, Usage
from instruments.records.calibrations import (
    Calibration,
    Confirmation,
    LongerValidity,
    Point,
    ReadingCorrection,
    Result,
    Retraction,
    Section,
    StandardUse,
)
from instruments.records.conditions import ConditionSource
from instruments.records.procedures import Procedure
from instruments.records.range_statements import RangeStatement
from instruments.records.register import Attachment, Customer, Event, Instrument, InstrumentType, TypeRange
from instruments.records.specifications import Specification, SpecificationUse
from instruments.register.checks.models import Check, CheckReading

__all__ = [
    "Attachment",
    "CalendarFeed",
    "Calibration",
    "Check",
    "CheckReading",
    "ConditionSource",
    "Confirmation",
    "Customer",
    "Event",
    "Exclusion",
    "Extension",
    "Flag",
    "Instrument",
    "InstrumentType",
    "LongerValidity",
    "Point",
    "Procedure",
    "Proposal",
    "RangeStatement",
    "ReadingCorrection",
    "Reminder",
    "Result",
    "Retraction",
    "Section",
    "Series",
    "Specification",
    "SpecificationUse",
    "StandardUse",
    "TypeRange",
    "Usage",
]
