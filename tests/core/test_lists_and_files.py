import io

import pytest
from django.core.exceptions import ValidationError
from openpyxl import load_workbook
from pypdf import PdfReader

from labsite.core.documents import pdf
from labsite.core.files.storage import download, read_file, store_file
from labsite.core.models import StoredFile, User


def test_search_ignores_case_in_any_alphabet(pages, api, manager):
    User.objects.create(username="u1", name="Приклад Їжак 100%", is_engineer=True)
    assert "Їжак" in pages(manager).get("/users/", {"search": "їЖАК приклад"}).text
    assert api(manager).get("/api/v1/users/", {"search": "%"}).json()["count"] == 1


def test_lists_filter_sort_and_survive_odd_queries(pages, manager):
    page = pages(manager).get("/users/?sort=-username&page=99")
    assert [row.record.username for row in page.context["table"].page] == ["manager", "engineer", "auditor"]
    assert len(pages(manager).get("/users/?role=auditor").context["table"].rows) == 1
    assert "Nothing matches" in pages(manager).get("/users/?role=king&sort=x&page=x&search=%00").text


def test_a_users_formula_stays_text_in_exports(pages, manager):
    User.objects.create(username="a", name="=1+1", is_engineer=True)
    sheet = load_workbook(io.BytesIO(pages(manager).get("/users/?export=xlsx").content)).active
    assert (sheet["B2"].value, sheet["B2"].data_type) == ("=1+1", "s")
    assert "a,'=1+1," in pages(manager).get("/users/?export=csv").content.decode("utf-8-sig")


@pytest.mark.parametrize(
    "body", ['{"name": NaN}', '{"name": "a", "name": "b"}', '{"name": "\\ud800"}', "[" * 100_000, '{"nmae": "a"}', "[]"]
)
def test_the_api_refuses_doubtful_json(api, manager, body):
    assert api(manager).patch("/api/v1/lab/", body, content_type="application/json").status_code == 400


def test_equal_files_are_stored_once(db):
    assert store_file(b"same") == store_file(b"same")
    assert read_file(StoredFile.objects.get().pk) == b"same"


def test_a_file_name_cannot_break_out_of_its_header():
    assert download(b"", '../a"\r\nb.pdf')["Content-Disposition"] == 'attachment; filename="-a---b.pdf"'


def test_markup_stays_text_in_a_pdf_and_every_page_is_counted():
    def story():
        return [pdf.table(["Head"], [["<b>Гиря ⌀ 10⁻⁶ & co</b>"]] * 70)]

    pages = [page.extract_text() for page in PdfReader(io.BytesIO(pdf.render(story, title="T-1", lab="Lab"))).pages]
    assert "<b>Гиря ⌀ 10⁻⁶ & co</b>" in pages[0]
    assert all(word in pages[1] for word in ("Page 2 of 2", "T-1", "Head"))


def test_a_letter_that_the_font_lacks_is_reported():
    with pytest.raises(ValidationError, match="U\\+6821"):
        pdf.text("校正")
