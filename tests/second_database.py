"""Chooses the tests that run again on PostgreSQL, from what each asked of SQLite. docs/testing.md has the rule."""

import hashlib
import json
import math
import os
import re
from collections import defaultdict
from functools import cache, lru_cache
from itertools import cycle
from pathlib import Path

import pytest
from django.apps import apps
from django.db import connection

# What tells two uses of one statement apart: the length of a list, a page's bounds, a savepoint's name.
INCIDENTAL = re.compile(r'(?<=%s)(, %s)+|(?<=\)), \(%s(, %s)*\)|(?<=LIMIT )\d+|(?<=OFFSET )\d+|(?<=SAVEPOINT )"\w+"')
INSERT = re.compile(r'INSERT [A-Z ]*INTO "(\w+)" \((.*?)\)')
UPDATE = re.compile(r'UPDATE "(\w+)" SET (.*)')


@lru_cache(maxsize=4096)
def _shape(sql):
    return hashlib.sha256(INCIDENTAL.sub("", sql).encode()).hexdigest()[:12]


@cache
def _lengths():
    fields = (field for model in apps.get_models() for field in model._meta.concrete_fields)
    return {(field.model._meta.db_table, field.column): field.max_length for field in fields}


@lru_cache(maxsize=1024)
def _lengths_written(sql):
    """The most characters that each value may have, in their order. SQLite ignores these limits."""
    if found := INSERT.match(sql):
        columns = re.findall(r'"(\w+)"', found[2])
    elif found := UPDATE.match(sql):
        columns = re.findall(r'"(\w+)" = %s', found[2])
    else:
        return [None]
    return [_lengths().get((found[1], column)) for column in columns] or [None]


def _oddities(value, length):
    """What the two databases may store, compare or refuse differently."""
    if isinstance(value, str):
        yield from ["NUL"] * ("\0" in value) + ["not ASCII"] * (not value.isascii())
        yield from ["too long"] * (len(value) > (length or math.inf))
    elif isinstance(value, int):
        yield from (f"over {bits} bits" for bits in (15, 31) if value.bit_length() > bits)
    elif isinstance(value, float) and not math.isfinite(value):
        yield "not finite"


class Demands:
    """What one test asks of the database. It is a wrapper for `connection.execute_wrapper`."""

    def __init__(self, test):
        self.test, self.asked, self.count = test, set(), 0

    def __call__(self, execute, sql, values, many, context):
        shape, self.count = _shape(sql), self.count + 1
        self.asked.add(shape)
        for value, length in zip(() if many else values or (), cycle(_lengths_written(sql))):
            self.asked.update(f"{shape} {oddity}" for oddity in _oddities(value, length))
        try:
            return execute(sql, values, many, context)
        except Exception:
            # No other test can stand in for one that a trigger or a constraint answers.
            self.asked.add(f"refusal in {self.test}")
            raise


def covering(notes):
    """Few and cheap tests that together ask all that was asked. `notes` has each test's cost and what it asked."""
    askers = defaultdict(list)
    for test in sorted(notes, key=lambda test: (notes[test][0], test)):
        for demand in notes[test][1]:
            askers[demand].append(test)
    chosen, covered = set(), set()
    for demand in sorted(askers, key=lambda demand: (len(askers[demand]), demand)):
        if demand not in covered:
            chosen.add(askers[demand][0])
            covered.update(notes[askers[demand][0]][1])
    return chosen


def pytest_addoption(parser):
    parser.addoption("--note-sql", type=Path, metavar="FOLDER", help="note there what each test asks of the database")
    parser.addoption("--cover-sql", type=Path, metavar="FOLDER", help="leave out the noted tests that ask nothing new")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    folder = item.config.getoption("--note-sql")
    # The SQL of other processes cannot be seen from here.
    if not folder or not item.get_closest_marker("database") or item.get_closest_marker("processes"):
        return (yield)
    with connection.execute_wrapper(demands := Demands(item.nodeid)):
        result = yield
    file = item.nodeid.partition("::")[0]
    fixtures = [f"{name} in {file}" for name in item.fixturenames if name not in _parameters(item)]
    with (folder / f"{os.getpid()}.jsonl").open("a") as notes:
        print(json.dumps([item.nodeid, demands.count, [*demands.asked, *fixtures]]), file=notes)
    return result


def _parameters(item):
    return item.callspec.params if hasattr(item, "callspec") else ()


def pytest_collection_modifyitems(config, items):
    if folder := config.getoption("--cover-sql"):
        lines = (json.loads(line) for file in folder.glob("*.jsonl") for line in file.read_text().splitlines())
        collected = {item.nodeid for item in items}
        notes = {test: (count, asked) for test, count, asked in lines if test in collected}
        spare = notes.keys() - covering(notes)
        config.hook.pytest_deselected(items=[item for item in items if item.nodeid in spare])
        items[:] = [item for item in items if item.nodeid not in spare]
