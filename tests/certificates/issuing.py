"""Calibrates and issues through the API, and reads what came out."""

import io
from functools import cached_property

from lxml import etree
from pypdf import PdfReader

from certificates.engine.dcc.elements import NAMESPACES
from tests.conftest import PASSWORD

ROOM = {"temperature": "20", "humidity": "45", "soak": "4", "rule_agreement": "Order 1", "decision_rule": "simple"}


def text_in(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


def answer(response):
    assert response.status_code < 300, response.content
    return response.json()


class Issued:
    def __init__(self, rest, calibration, certificate):
        self.calibration, self.id, self.number = calibration, certificate["id"], certificate["number"]
        path = f"/api/v1/certificates/{self.id}/"
        self.content = answer(rest.get(f"{path}content/"))
        self.pdf_file = rest.get(f"{path}pdf/").content
        assert self.pdf_file.startswith(b"%PDF")
        self.xml = rest.get(f"{path}dcc/").content

    @cached_property
    def pdf(self):
        return text_in(self.pdf_file)

    def in_dcc(self, path):
        return etree.fromstring(self.xml).xpath(f"{path}/text()", namespaces=NAMESPACES)

    def column(self, name):
        return [row[name] for table in self.content["tables"] for row in table["rows"]]


class Desk:
    def __init__(self, cast, api):
        self.cast, self.engineer, self.manager = cast, api(cast.engineer), api(cast.manager)

    def calibrate(self, item, sections, **fields):
        body = {"instrument": item.pk, "performed_on": self.cast.today, "sections": sections} | ROOM | fields
        draft = answer(self.engineer.post("/api/v1/calibrations/", body))
        return answer(self.engineer.post(f"/api/v1/calibrations/{draft['id']}/complete/"))

    def issue(self, calibration, **options):
        draft = answer(self.engineer.post("/api/v1/certificates/", {"calibration": calibration["id"]} | options))
        issued = answer(self.manager.post(f"/api/v1/certificates/{draft['id']}/issue/", {"password": PASSWORD}))
        return Issued(self.engineer, calibration, issued)


def caliper_table(bench, points, **fields):
    return {"procedure": bench.procedure.pk, "standards": {"Gauge blocks": bench.blocks.pk}, "points": points} | fields


def caliper_point(nominal, *readings, **fields):
    return {"nominal": nominal, "readings": {"l_ix": list((readings * 3)[:3])}} | fields
