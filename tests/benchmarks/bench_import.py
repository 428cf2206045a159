"""A register of 10,000 instruments, each with a last calibration, imported by the command into an empty lab."""

import json
import os
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from openpyxl import Workbook

from tests.labs import fresh_lab

ROWS = 10_000
TARGET_SECONDS = 15
HEADER = ["Asset ID", "Description", "Maker", "Model", "Serial No.", "Location", "Customer", "Last cal.", "Interval"]


def rows():
    yield HEADER
    for number in range(ROWS):
        day = date(2024, 1, 1) + timedelta(number % 700)
        names = [f"A-{number:05}", "Штангенциркуль 0-150 мм", "Example Tools", f"DC-{number % 40}", f"{number:08}"]
        yield [*names, f"Room {number % 30}", f"Example customer {number % 200}", day, 12]


def write_csv(path):
    path.write_text("\n".join(";".join(map(str, row)) for row in rows()), "cp1251")


def write_xlsx(path):
    book = Workbook()
    for row in rows():
        book.active.append(row)
    book.save(path)


def timed(lab, *arguments):
    started = time.perf_counter()
    printed = lab.manage("import_register", *arguments, "--json")
    return time.perf_counter() - started, json.loads(printed)


def processor_seconds():
    return os.times().children_user + os.times().children_system


def main():
    slowest = 0
    for name, write in (("register.csv", write_csv), ("register.xlsx", write_xlsx)):
        with tempfile.TemporaryDirectory() as folder, fresh_lab(Path(folder)) as lab:
            write(file := Path(folder, name))
            lab.fill()
            dry, _report = timed(lab, str(file), "--dry-run")
            before = processor_seconds()
            first, report = timed(lab, str(file))
            used = processor_seconds() - before
            assert report["imported"] == ROWS
            again, report = timed(lab, str(file))
            assert len(report["skipped"]) == ROWS
        slowest = max(slowest, first)
        verdict = "met" if first < TARGET_SECONDS else "MISSED"
        print(f"{name}: import {first:.1f} s, {used:.1f} s of processor time (target {TARGET_SECONDS} s: {verdict})")
        print(f"  dry run {dry:.1f} s, imported again {again:.1f} s")
    if slowest >= TARGET_SECONDS:
        sys.exit("The target is missed.")


if __name__ == "__main__":
    main()
