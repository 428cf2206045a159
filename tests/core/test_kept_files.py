"""A form that comes back keeps its file."""

import html
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from instruments.models import Calibration
from labsite.core.files.storage import read_file
from labsite.example import building

PDF = b"%PDF-1.4 an example certificate"


def kept_in(response):
    boxes = re.findall(r'name="(kept-file-\w+)" value="([^"]*)" checked', response.text)
    return {key: html.unescape(token) for key, token in boxes}


@pytest.fixture
def send(cast, pages, settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    standard = building.instrument(cast, "S-1", "Weight", level="reference")
    fields = {"instrument": standard.pk, "provider": "Example institute", "route": "national_institute"}
    fields |= {"performed_on": cast.today, "certificate_number": "1", "method": "Comparison"}
    return lambda more, user=cast.engineer: pages(user).post(reverse("outside-certificate-add"), fields | more)


@pytest.fixture
def kept(send):
    return kept_in(send({"provider": "", "upload": SimpleUploadedFile("<Свідоцтво> 1.pdf", PDF)}))


def test_the_file_outlasts_two_refusals_and_leaves_no_copy(send, kept, tmp_path):
    again = kept_in(send(kept | {"due_on": "1990-01-01"}))
    assert again == kept
    assert send(again).status_code == 302
    saved = Calibration.objects.get()
    assert (saved.file_name, read_file(saved.file_id)) == ("-Свідоцтво- 1.pdf", PDF)
    assert not list(tmp_path.glob("uploads/*/*"))


def test_another_file_takes_its_place(send, kept):
    send(kept | {"upload": SimpleUploadedFile("right.pdf", b"%PDF right")})
    assert read_file(Calibration.objects.get().file_id) == b"%PDF right"


def test_an_unticked_file_is_left_out(send, kept):
    send({})
    assert Calibration.objects.get().file_id is None


def test_a_file_that_is_gone_or_another_user_s_is_asked_for(send, kept, manager):
    for response in (send(kept, manager), send({"kept-file-upload": "../../audit.key:a.pdf"})):
        assert "no longer kept" in response.text
        assert not kept_in(response)
    assert not Calibration.objects.exists()


def test_a_calculator_keeps_a_file_only_until_its_cells_are_in_the_box(engineer, pages, settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    client, url = pages(engineer), reverse("analysis-series")
    kept = kept_in(client.post(url, {"file": SimpleUploadedFile("a.csv", b"10,12\n10,14\n10,13\n")}))
    assert kept
    answered = client.post(url, kept | {"separator": "none"})
    assert "10,14" in answered.text
    assert not kept_in(answered)
