"""Keeps the import paths of earlier releases working. `table.txt` lists them, and each gives a DeprecationWarning."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

_LINES = Path(__file__).with_name("table.txt").read_text("utf-8").splitlines()
MOVED = dict(line.split() for line in _LINES if not line.startswith("#"))


def _present_path(module: str) -> str:
    package = module
    while package and package not in MOVED:
        package = package.rpartition(".")[0]
    return MOVED[package] + module.removeprefix(package) if package else module


def _by_module() -> dict[str, dict[str, str]]:
    """For each module of today, the names that it has lost."""
    lost: dict[str, dict[str, str]] = {}
    for old, new in MOVED.items():
        module, _colon, name = old.partition(":")
        if name:
            lost.setdefault(_present_path(module), {})[name] = new
    return lost


_LOST_NAMES = _by_module()


def _warn(old: str, new: str) -> None:
    warnings.warn(f"{old} has moved. Use {new.replace(':', '.')}.", DeprecationWarning, stacklevel=3)


def _answer_for_lost_names(module: ModuleType) -> None:
    def forward(name: str) -> Any:
        if not (new := _LOST_NAMES[module.__name__].get(name)):
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        _warn(f"{module.__name__}.{name}", new)
        path, _colon, new_name = new.partition(":")
        return getattr(import_module(path), new_name)

    vars(module)["__getattr__"] = forward


class _Forwarder:
    """Finds and loads what the table names. An old path gives the very module of the new one."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if _present_path(name) != name:
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        if name not in _LOST_NAMES:
            return None
        if not (spec := PathFinder.find_spec(name, path)):
            return ModuleSpec(name, self)  # type: ignore[arg-type]
        loader: Any = spec.loader
        run = loader.exec_module

        def run_with_lost_names(module: ModuleType) -> None:
            _answer_for_lost_names(module)
            run(module)

        loader.exec_module = run_with_lost_names
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old, new = module.__name__, _present_path(module.__name__)
        if old == new:
            # All that this module held has gone elsewhere.
            _answer_for_lost_names(module)
        else:
            sys.modules[old] = import_module(new)
            _warn(old, new)


sys.meta_path.insert(0, _Forwarder())
