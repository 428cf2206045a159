"""All the faults of a document. The reader stops at the first, so each is set aside in a copy, which is read again."""

import json
import re
from collections.abc import Iterator
from typing import Any

from budgets.engine.document.budget import read_stated
from budgets.engine.document.fields import Fields, Path, path_to
from budgets.engine.document.stated_components import SIZE_KEYS
from budgets.engine.equations.formulas import is_name, parse_size
from labsite.metrology.errors import InputError

MOST_READINGS = 100
# Over all readings, so that a large document is still refused at once.
MOST_CHARACTERS = 600_000

# What stands in for a faulty key of a component, where its other keys do not depend on it.
_HARMLESS = dict.fromkeys(SIZE_KEYS, "0") | {"k": "2", "probability": "0.95", "beta": "0", "d": "0"}
_HARMLESS_ABSENCES = ("dof", "label", "type", "source")
_LISTS = ("correlations", "simultaneous", "joint")
_WORD = re.compile(r"[^\s\-+−–*/^·⋅×(),=<>≤≥\[\]⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")


def all_faults(document: object, first: InputError) -> list[InputError]:
    """`first` is the document's refusal. What may only follow from another fault is left out."""
    if not isinstance(document, dict):
        return [first]
    text = json.dumps(document, default=str, ensure_ascii=False)
    further = _Search(json.loads(text)).faults(min(MOST_READINGS, MOST_CHARACTERS // len(text)))
    return [first, *(each for each in further if each.place != first.place)]


class _Search:
    def __init__(self, document: Fields) -> None:
        self.document = document
        self.unknown: set[str] = set()  # names whose values are stand-ins
        self.set_aside: list[Path] = []
        self.lacks_a_name = False  # an equation does not say what it gives
        self.removed: dict[str, int] = dict.fromkeys(_LISTS, 0)

    def faults(self, readings: int) -> Iterator[InputError]:
        for _reading in range(readings):
            is_read = False
            try:
                stated = read_stated(self.document)
                is_read = True
                stated.resolve()
                return
            except InputError as error:
                fault = error
            if not (path := path_to(self.document, fault.place)):
                return
            is_repeated = any(each[: len(path)] == path for each in self.set_aside)
            if not (is_repeated or (is_read and self._rests_on_stand_in(path))):
                yield self._as_in_the_original(fault, path)
            if path == ("inputs",) or self.set_aside.count(path) > 1:
                return
            self.set_aside += [] if path[0] in _LISTS and path[1:] else [path]
            self._set_aside(path, is_repeated=is_repeated)

    def _as_in_the_original(self, fault: InputError, path: Path) -> InputError:
        """Entries of a list are checked in order, so those that were removed stood before this one."""
        match path:
            case (str(key), int(index), *_deeper) if key in _LISTS:
                return InputError(fault.place.replace(f"[{index}]", f"[{index + self.removed[key]}]", 1), fault.cause)
        return fault

    def _at(self, path: Path) -> Any:
        found: Any = self.document
        for step in path:
            found = found.get(step) if isinstance(found, dict) else found[step] if isinstance(found, list) else None  # type: ignore[index]
        return found

    def _names_unknown(self, value: object) -> bool:
        return not self.unknown.isdisjoint(_WORD.findall(json.dumps(value, ensure_ascii=False).replace('"', " ")))

    def _equations(self) -> dict[Path, str]:
        model = self.document.get("model")
        if isinstance(model, list):
            return {("model", index): str(each) for index, each in enumerate(model)}
        return {("model",): str(model)}

    def _rests_on_stand_in(self, path: Path) -> bool:
        for text in self._equations().values():
            if self._names_unknown(text.split()):
                self.unknown.add(_name_of(text))
        match path:
            case ("model", *_index):
                return self.lacks_a_name or _name_of(str(self._at(path))) in self.unknown
            case ("results", name, *_key):
                return self.lacks_a_name or name in self.unknown
            case ("inputs", name, "uncertainty" | "pooled_sd", *_deeper):
                typed = self._at(path)
                return (name in self.unknown or self._names_unknown(typed)) and not _has_no_known_unit(typed)
            case ("inputs", *_deeper):
                return bool(self.unknown)
            case ("simultaneous", *_deeper):
                return self._names_unknown(self._at(path))
            case ("joint", _index) | ("joint", _index, "label"):  # a stand-in has no label and no dof
                return any(each[0] == "inputs" for each in self.set_aside)
            case ("correlations",):
                return bool(self.set_aside)
        return False

    def _set_aside(self, path: Path, *, is_repeated: bool) -> None:
        document = self.document
        match path:
            case ("inputs", str(name), "uncertainty", int(index), *keys):
                components = document["inputs"][name]["uncertainty"]
                components[index] = _mended_component(components[index], None if is_repeated else keys)
            case ("inputs", str(name), *keys):
                self._set_input_aside(name, str(keys[0]) if keys and not is_repeated else "value")
            case ("model", *_index):
                self._set_equation_aside(path)
            case ("results", str(name), *_keys):
                self._set_result_aside(name)
            case ("tables", str(name), *_deeper) if is_name(name) and not is_repeated:
                self.unknown.add(name)
                document["tables"][name] = {"x": ["0", "1"], "y": ["0", "1"]}
            case (str(key), int(index), *_deeper) if key in _LISTS:
                del document[key][index]
                self.removed[key] += 1
            case (str(key), str(inner), *_deeper) if isinstance(document.get(key), dict) and inner in document[key]:
                del document[key][inner]
            case (key, *_deeper):
                self.lacks_a_name |= key not in (*_LISTS, "title", "description", "coverage", "monte_carlo", "format")
                document.pop(str(key), None)

    def _set_input_aside(self, name: str, key: str) -> None:
        inputs = self.document["inputs"]
        entry = inputs.get(name)
        if not is_name(name):
            inputs.pop(name, None)
        elif key == "pooled_sd" and "readings" in entry:
            entry[key] = "0"
        elif key in ("value", "readings", "unit", "temperature") or not isinstance(entry, dict):
            self.unknown.add(name)
            inputs[name] = {"value": "0", "uncertainty": entry.get("uncertainty") if isinstance(entry, dict) else None}
        else:
            entry.pop(key, None)
            if key not in ("description", "pooled_sd", "pooled_dof", "uncertainty"):
                self.unknown.add(name)  # a misspelt key may have held its unit

    def _set_equation_aside(self, path: Path) -> None:
        equations = self._equations()
        name = _name_of(equations[path]) if path in equations else ""
        earlier = [_name_of(text) for place, text in equations.items() if place < path]
        if not is_name(name) or name in earlier or name in (self.document.get("inputs") or ()):
            self.lacks_a_name, name = True, f"_{len(self.set_aside)}_"
        self.unknown.add(name)
        owner: Any = self._at(path[:-1])
        owner[path[-1]] = f"{name} = 0"

    def _set_result_aside(self, name: str) -> None:
        (self.document.get("results") or {}).pop(name, None)
        for path, text in self._equations().items():
            if _name_of(text) == name:
                self._set_equation_aside(path)
        if not self.document.get("results"):  # the last equation would be reported instead, with no unit
            self.set_aside.append(("results", _name_of(list(self._equations().values())[-1])))


def _name_of(equation: str) -> str:
    name, sign, _formula = equation.partition("=")
    return name.strip() if sign else ""


def _has_no_known_unit(size: object) -> bool:
    """A fault that shows without the input's own unit."""
    if not (isinstance(size, str) and re.fullmatch(r"[\d.,\s±]*[^\W\d]*", size)):
        return False
    try:
        parse_size(size)
    except InputError:
        return True
    return False


def _mended_component(component: object, keys: list[str | int] | None) -> Fields:
    key = str(keys[0]) if keys else ""
    if not isinstance(component, dict) or not (key in _HARMLESS or key in _HARMLESS_ABSENCES):
        return {"standard": "0"}
    mended = component | {key: _HARMLESS.get(key)}
    if key in SIZE_KEYS and "d" in mended:
        mended["d"] = "0"
    # A stand-in need not agree with the other components of its source.
    return mended | ({"source": f"{id(mended)} {key}"} if component.get("source") else {})
