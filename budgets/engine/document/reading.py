"""Budget documents from and to YAML or JSON text.

YAML's own typing is never applied: a scalar stays the text that was typed, so `0.10` keeps its zero, `1e-6` and
`010` are not reinterpreted and `no` is a name. Only `null` and the value of `relative` are not text.
"""

import copy
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NoReturn

import yaml

from budgets.engine.document.decoding import decode
from labsite.metrology import limits
from labsite.metrology.errors import InputError, excerpt
from labsite.metrology.translation import _

_LOADER = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
_NULLS = ("", "~", "null", "Null", "NULL")
_BOOLEANS = {"true": True, "false": False}
_WHOLE_PART = re.compile(r"[-+−]?[0-9][0-9 ]*")
_FRACTION_PART = re.compile(r"[0-9]+(?![0-9.])")
_JSON_LIST = re.compile(r'"(?:[^"\\]|\\.)*+"|(\[[-+0-9eE.,\s]*+\])')
_JSON_TIGHT_COMMA = re.compile(r"[\[\s]-?[0-9]+,[0-9]+(?![0-9.])")


def read_document(data: bytes | str) -> dict[str, Any]:
    """The document's structure, with numbers as typed and keys in order. What it means is checked later."""
    if len(data) > limits.DOCUMENT_BYTES:
        cause = _("The document is larger than %(limit)s MB.")
        raise InputError("", cause % {"limit": limits.DOCUMENT_BYTES // 1_000_000})
    text = decode(data)
    document = _read_json(text) if text.lstrip().startswith("{") else None
    if document is None:
        document = _read_yaml(text)
    if not isinstance(document, dict):
        raise InputError("", _("This is not a budget: expected keys such as “model” and “inputs”."))
    return document


class _Size:
    """Counts values as they are built, so that a bomb is refused before it takes up memory."""

    def __init__(self) -> None:
        self.values = 0

    def add(self, place: str, depth: int, values: int = 1) -> None:
        self.values += values
        if depth > limits.DOCUMENT_NESTING:
            _refuse_nesting(place)
        if self.values > limits.DOCUMENT_VALUES:
            cause = _("The document holds more than %(limit)s values, counting each use of an alias.")
            raise InputError(place, cause % {"limit": limits.DOCUMENT_VALUES})


def _refuse_nesting(place: str) -> NoReturn:
    cause = _("The document is nested more than %(limit)s levels deep.")
    raise InputError(place, cause % {"limit": limits.DOCUMENT_NESTING}) from None


def _refuse_comma(place: str, typed: str) -> NoReturn:
    cause = _(
        "“%(typed)s” may be one number with a decimal comma or two values. "
        "Put a decimal comma in quotes, or a space after a comma that separates."
    )
    raise InputError(place, cause % {"typed": excerpt(typed)})


def _place_of_new_key(mapping: dict[str, Any], key: str, place: str) -> str:
    inner = f"{place}.{excerpt(key)}" if place else excerpt(key)
    if key in mapping:
        raise InputError(inner, _("This key is given twice."))
    return inner


def _read_json(text: str) -> Any:
    """None if the text is not JSON; it may still be YAML in flow style."""
    try:
        parsed = json.loads(text, object_pairs_hook=tuple, parse_float=str, parse_int=str, parse_constant=str)
    except ValueError:
        return None
    except RecursionError:
        _refuse_nesting("")
    # JSON is often written with no spaces at all; only a list that mixes both kinds of comma is suspect.
    for numbers in _JSON_LIST.findall(text):
        if ", " in numbers and (tight := _JSON_TIGHT_COMMA.search(numbers)):
            _refuse_comma("", tight[0][1:])
    return _from_json(parsed, "", 0, _Size())


def _from_json(value: Any, place: str, depth: int, size: _Size) -> Any:
    size.add(place, depth)
    if isinstance(value, list):
        return [_from_json(item, f"{place}[{index}]", depth + 1, size) for index, item in enumerate(value)]
    if isinstance(value, tuple):
        mapping: dict[str, Any] = {}
        for key, item in value:
            mapping[key] = _from_json(item, _place_of_new_key(mapping, key, place), depth + 1, size)
        return mapping
    return value


def _read_yaml(text: str) -> Any:
    try:
        return _YamlBuilder(yaml.parse(text, Loader=_LOADER)).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        cause = _(
            "Line %(line)s, column %(column)s is not valid YAML or JSON (%(problem)s). "
            "Indent with spaces, and put text that holds [ ] { } : %% or a comma in quotes."
        )
        details = {"line": mark.line + 1 if mark else 1, "column": mark.column + 1 if mark else 1}
        raise InputError("", cause % {**details, "problem": excerpt(error.problem, 100)}) from None
    except (yaml.YAMLError, ValueError):
        raise InputError("", _("The document holds control characters; it is not a text file.")) from None


class _YamlBuilder:
    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        self.size = _Size()
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # the value, how many values it holds, and its depth
        self.previous: Any = None
        self.deepest = 0

    def document(self) -> Any:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                if (found := self.value(next(self.events), "", 0)) != "":
                    documents.append(found)
                if len(documents) > 1:
                    raise InputError("", _("The file holds more than one document."))
        return documents[0] if documents else None

    def value(self, event: Any, place: str, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), place, depth)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise InputError(place, _("YAML tags such as “%(tag)s” are not read.") % {"tag": excerpt(event.tag)})
        before, deepest = self.size.values, self.deepest
        self.size.add(place, depth)
        self.deepest = depth
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = self.scalar(event, place)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.append(self.value(item, f"{place}[{len(value)}]", depth + 1))
        else:
            value = self.mapping(place, depth)
        if event.anchor:
            weight = self.size.values - before + (len(value) // 10 if isinstance(value, str) else 0)
            self.anchors[event.anchor] = (value, weight, self.deepest - depth)
        self.deepest = max(deepest, self.deepest)
        return value

    def alias(self, name: str, place: str, depth: int) -> Any:
        if name not in self.anchors:
            raise InputError(place, _("The alias “*%(name)s” refers to nothing above it.") % {"name": excerpt(name)})
        value, values, height = self.anchors[name]
        self.size.add(place, depth + height, values)
        self.deepest = max(self.deepest, depth + height)
        return copy.deepcopy(value)

    def scalar(self, event: Any, place: str) -> str:
        previous, self.previous = self.previous, None if event.style else event
        if (
            previous
            and not event.style
            and event.start_mark.index == previous.end_mark.index + 1
            and event.start_mark.line == previous.end_mark.line
            and _WHOLE_PART.fullmatch(previous.value)
            and _FRACTION_PART.match(event.value)
        ):
            _refuse_comma(place, f"{previous.value},{event.value}")
        return str(event.value)

    def mapping(self, place: str, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.value(event, place, depth + 1)
            if not isinstance(key, str):
                raise InputError(place, _("A key must be plain text."))
            self.previous = None
            event = next(self.events)
            value = self.value(event, _place_of_new_key(mapping, key, place), depth + 1)
            if isinstance(event, yaml.ScalarEvent) and not event.style and not event.tag:
                if value in _NULLS:
                    value = None
                elif key == "relative":
                    value = _BOOLEANS.get(value.lower(), value)
            mapping[key] = value
        return mapping.pop("<<") | mapping if isinstance(mapping.get("<<"), dict) else mapping


class _Dumper(yaml.SafeDumper):
    """Quotes only what `read_document` would not give back as text."""

    yaml_implicit_resolvers: dict[Any, Any] = {}

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, data: object) -> yaml.ScalarNode:
        text = str(data)
        return self.represent_scalar("tag:yaml.org,2002:str", text, style=None if text.isprintable() else '"')


_Dumper.add_implicit_resolver("tag:yaml.org,2002:null", re.compile(f"^(?:{'|'.join(_NULLS)})$"), None)
_Dumper.add_implicit_resolver("tag:yaml.org,2002:bool", re.compile("^(?:true|false)$", re.IGNORECASE), None)
for _kind in (str, int, float, Decimal):
    _Dumper.add_representer(_kind, _Dumper.represent_text)


def write_yaml(document: dict[str, Any]) -> str:
    """YAML that `read_document` reads back to the same document; numbers come back as text."""
    return yaml.dump(document, Dumper=_Dumper, allow_unicode=True, sort_keys=False, default_flow_style=None, width=120)
