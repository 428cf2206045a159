import pytest

from instruments.models import Procedure
from instruments.procedures import services

UKRAINIAN = {"title": "Штангенциркулі", "method": "Звірення з кінцевими мірами."}


@pytest.fixture
def draft(bench, engineer):
    return services.start_edition(engineer, bench.procedure)


def test_a_language_without_its_own_text_takes_the_main_one(api, engineer, draft):
    texts = {"uk": UKRAINIAN, "ru": {"title": "Штангенциркули", "method": " "}}
    assert api(engineer).patch(f"/api/v1/procedures/{draft.pk}/", {"translations": texts}).status_code == 200
    saved = Procedure.objects.get(pk=draft.pk)
    assert saved.text_in("uk") == tuple(UKRAINIAN.values())
    assert saved.text_in("ru") == ("Штангенциркули", draft.method)
    assert saved.text_in("en") == (draft.title, draft.method)


@pytest.mark.parametrize(
    ("texts", "place"),
    [
        ([], "translations"),
        ({"de": UKRAINIAN}, "translations"),
        ({"uk": {"code": "P-1"}}, "translations"),
        ({"uk": {"title": 1}}, "translations.uk.title"),
        ({"uk": {"title": "x" * 201}}, "translations.uk.title"),
    ],
)
def test_a_wrong_translation_is_refused_at_its_place(api, engineer, draft, texts, place):
    answer = api(engineer).patch(f"/api/v1/procedures/{draft.pk}/", {"translations": texts})
    assert (answer.status_code, list(answer.json())) == (400, [place])


def test_the_text_typed_into_the_form_is_shown_and_passes_to_the_next_edition(pages, engineer, manager, draft):
    session, url = pages(engineer), f"/procedures/{draft.pk}/edit/"
    form = session.get(url).context["form"]
    typed = {field.name: field.value() for field in form if field.value() not in (None, False)}
    shown = session.post(url, typed | {"translations.uk.method": UKRAINIAN["method"]}, follow=True)
    assert UKRAINIAN["method"] in shown.text
    approved = services.approve_procedure(manager, Procedure.objects.get(pk=draft.pk))
    assert services.start_edition(engineer, approved).translations == {"uk": {"method": UKRAINIAN["method"]}}
