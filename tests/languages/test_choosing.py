import pytest
from django.urls import reverse
from django.utils import translation

from labsite.core.accounts.models import User


def language_of(response):
    assert f'<html lang="{response["Content-Language"]}">' in response.text
    return response["Content-Language"]


@pytest.mark.parametrize(
    ("asked", "given"), [("uk-UA,uk;q=0.9,en;q=0.8", "uk"), ("ru", "ru"), ("de", "en"), ("", "en")]
)
def test_the_sign_in_page_follows_the_browser(client, db, asked, given):
    assert language_of(client.get(reverse("sign-in"), headers={"Accept-Language": asked})) == given
    assert translation.get_language() == "en"


def test_a_visitor_s_choice_outweighs_the_browser_s(client, db):
    chosen = client.post(reverse("language"), {"language": "uk", "next": "/sign-in/?next=/users/"})
    assert chosen.url == "/sign-in/?next=/users/"
    assert language_of(client.get(chosen.url, headers={"Accept-Language": "ru"})) == "uk"


def test_a_user_s_choice_follows_them_to_another_browser(pages, auditor):
    pages(auditor).post(reverse("language"), {"language": "ru"})
    assert User.objects.get(pk=auditor.pk).language == "ru"
    assert language_of(pages(auditor).get(reverse("account"), headers={"Accept-Language": "uk"})) == "ru"


def test_an_unknown_language_is_refused(pages, engineer):
    assert pages(engineer).post(reverse("language"), {"language": "de"}).status_code == 400


@pytest.mark.parametrize("back", ["https://example.invalid/", "//example.invalid/", "sign-out", ""])
def test_choosing_leads_back_only_to_a_page_of_the_lab(client, db, back):
    assert client.post(reverse("language"), {"language": "uk", "next": back}).url == reverse("dashboard")
