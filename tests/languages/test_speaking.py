import io
import re
from operator import attrgetter

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import translation
from lxml import html
from pypdf import PdfReader

from budgets.calculations.services import repeat_calculation, submit_calculation
from budgets.records.revisions import Revision
from budgets.scope.models import Scope
from certificates.issuing.drafts import prepare_certificate, save_draft
from certificates.issuing.services import issue_certificate
from certificates.issuing.signatory import Signatory
from certificates.models import Certificate, Nonconformity
from certificates.reports.exports import start_export
from certificates.scope.exports import ScopeTable
from certificates.scope.importing import ScopeImporter
from instruments.intervals.reminders import send_reminders
from instruments.models import Calibration, Instrument
from labsite.core.accounts.services import choose_language
from labsite.core.files.models import StoredFile
from labsite.core.imports.importer import Source
from labsite.core.imports.services import read_import
from labsite.core.jobs.running import run_job
from labsite.core.models import Job, User
from labsite.evidence.integrity.checking import verify
from tests.builders import CaliperBench, authorise_manager, load_example_lab
from tests.routes.walking import Visitor
from tests.scope.scopes import HIGH, LOW, scope_of

FOR_MACHINES = "//@value | //@href | //@id | //@x | //@y | //@width | //@height | //@d | //@points | //@transform"


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


stated = attrgetter("measurand", "item", "method", "range", "cmc", "remarks", "site")


def for_machines(response):
    """The figures in a page's fields, links and drawings."""
    values = html.fromstring(response.content).xpath(FOR_MACHINES)
    return [value for value in values if re.search(r"\d[.,]\d", value) and not re.search("[^\\W\\d_]{4}", value)]


def test_the_api_refuses_in_the_language_that_is_asked_for(api, auditor):
    asked = {"Accept-Language": "uk"}
    assert api(auditor).post("/api/v1/customers/", {}, headers=asked).json()["detail"].startswith("Для цього потрібна")


def test_each_reminder_is_in_its_recipient_s_language(cast, mailoutbox):
    CaliperBench(cast, years=(2,))
    choose_language(cast.manager, "uk")
    send_reminders()
    assert {mail.to[0]: mail.body.split()[0] for mail in mailoutbox} == {
        "engineer@example.org": "Overdue",
        "manager@example.org": "Прострочено",
    }


def test_a_calculation_is_reproduced_by_someone_who_reads_another_language(engineer, manager):
    inputs = {"a": {"readings": ["1.0", "1.2", "1.1"]}, "b": {"readings": ["2.0", "2.3", "2.2"]}}
    with translation.override("ru"):
        first = submit_calculation(engineer, {"model": "y = a * b", "inputs": inputs, "simultaneous": [["a", "b"]]})
    again = repeat_calculation(manager, first)
    for each in (first, again):
        run_job(each.pk)
        each.refresh_from_db()
    assert type(again).objects.get(pk=again.pk).reproduced is True


def test_a_certificate_in_two_languages_is_issued_and_verified_in_any(cast, django_capture_on_commit_callbacks):
    authorise_manager(cast)
    with translation.override("ru"), django_capture_on_commit_callbacks(execute=True):
        draft = prepare_certificate(cast.engineer, CaliperBench(cast).calibrate())
        draft.language, draft.second_language, draft.with_budget = "uk", "en", True
        issued = issue_certificate(Signatory(cast.manager), save_draft(cast.engineer, draft))
    text = text_of(bytes(StoredFile.objects.get(pk=issued.pdf_id).content))
    assert "Сертифікат калібрування" in text and "Calibration certificate" in text
    assert "Розширену невизначеність U отримано" in text and "The expanded uncertainty U is" in text
    assert not re.search("[ыэъё]", text)
    for language in ("en", "uk"):
        with translation.override(language):
            assert [part.findings for part in verify() if part.findings] == []


@pytest.mark.parametrize(("language", "title"), [("uk", "Сфера акредитації"), ("ru", "Область аккредитации")])
def test_the_scope_is_printed_in_local_notation_and_its_sheets_import_unchanged(manager, language, title):
    scope = scope_of(manager, LOW | {"item": "Voltmeters", "remarks": "Direct"}, HIGH | {"site": "both"})
    with translation.override(language):
        table = ScopeTable(scope)
        text, sheets = text_of(table.as_pdf()), (table.as_csv(), table.as_xlsx())
    assert title in text and "200 мВ … 2 В" in text and "5,0 мкВ/В + 0,40 мкВ" in text
    for sheet in sheets:
        preview = read_import(ScopeImporter(Source(sheet, "scope", {})))
        read = [line for _row, lines in preview.new_items() for line in lines]
        assert list(map(stated, read)) == list(map(stated, scope.lines.all())), preview.problems


class TestExampleLab:
    @pytest.fixture(scope="class")
    @classmethod
    def reader(cls, django_db_setup, django_db_blocker):
        with django_db_blocker.unblock(), transaction.atomic():
            load_example_lab()
            User.objects.filter(username="manager").update(is_engineer=True)
            yield Visitor(User.objects.get(username="manager"))
            transaction.set_rollback(True)

    def read(self, reader, address, language):
        choose_language(reader.user, language)
        return reader.get(address)

    @pytest.mark.django_db
    def test_pages_are_translated_and_their_fields_links_and_drawings_are_not(self, reader, monkeypatch):
        monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *args, **options: None)
        compared = 0
        for address in page_addresses(reader):
            english = self.read(reader, address, "en")
            if english.status == 302:
                continue
            for language in ("uk", "ru"):
                local = self.read(reader, address, language)
                assert local.status == 200, local
                assert re.search("[а-я]{4}", html.fromstring(local.response.content).find(".//main").text_content())
                assert for_machines(local.response) == for_machines(english.response), local
            compared += len(for_machines(english.response))
        assert compared

    @pytest.mark.django_db
    def test_a_report_is_made_in_its_requester_s_language(self, reader):
        with translation.override("uk"):
            job = start_export(
                reader.user, "pdf", certificate=Certificate.objects.filter(stage="issued").earliest("pk")
            )
        run_job(job.pk)
        text = text_of(bytes(Job.objects.get(pk=job.pk).file.content))
        assert "Простежуваність сертифіката" in text and re.search(r"\d,\d+ мк?м", text)


def page_addresses(reader):
    """Every page of the menu, and every tab of some records."""
    yield from html.fromstring(reader.get(reverse("dashboard")).response.content).xpath("//a[@class='menu-link']/@href")
    records = [Calibration.objects.filter(status="completed", sections__procedure__isnull=False).earliest("pk")]
    records += [model.objects.earliest("pk") for model in (Certificate, Instrument, Revision, Scope, Nonconformity)]
    for address in (record.get_absolute_url() for record in records):
        yield from (f"{address}?tab={tab.key}" for tab in reader.get(address).response.context_data["tabs"])
