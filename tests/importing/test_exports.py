import csv
import io

import openpyxl
from django.urls import get_resolver

from labsite.core.pages.lists import RecordList
from tests.builders import CaliperBench

FORMULA = "=1+1"


def list_paths(patterns, prefix="/"):
    for each in patterns:
        path = f"{prefix}{each.pattern}"
        if hasattr(each, "url_patterns"):
            yield from list_paths(each.url_patterns, path)
        elif issubclass(getattr(each.callback, "view_class", object), RecordList) and "<" not in path:
            yield path


def test_every_list_exports_a_user_s_formula_as_text_and_no_markup(cast, pages):
    bench = CaliperBench(cast)
    item = bench.item()
    item.asset = item.description = item.serial = item.location = FORMULA
    item.save()
    bench.calibrate(item=item)
    client, holding = pages(cast.manager), set()
    for path in list_paths(get_resolver().url_patterns):
        book = openpyxl.load_workbook(io.BytesIO(client.get(path, {"export": "xlsx"}).content))
        cells = [cell for row in book.active.iter_rows() for cell in row]
        assert not [cell.value for cell in cells if cell.data_type == "f" or "</" in str(cell.value)], path
        text = client.get(path, {"export": "csv"}).content.decode("utf-8-sig")
        assert not [cell for row in csv.reader(io.StringIO(text)) for cell in row if cell.startswith("=")], path
        holding |= {path for cell in cells if str(cell.value).startswith(FORMULA)}
    assert holding >= {"/instruments/", "/calibrations/", "/audit/"}
