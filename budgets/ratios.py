"""Which of a revision's questions about ratios a quality manager has answered, and which are open."""

from collections.abc import Iterable

from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from budgets.documents import Document, Result
from budgets.engine.document.budget import read_stated
from budgets.engine.document.other_values import EXTREMES, doubtful_sizes
from budgets.engine.document.questions.answers import Question
from budgets.evaluation import open_questions
from budgets.records.revisions import Revision
from labsite.metrology.errors import InputError


def confirmed_places(revision: Revision) -> set[str]:
    return set(revision.ratio_confirmations.values_list("place", flat=True))


def unconfirmed(revision: Revision, questions: Iterable[Question]) -> list[Question]:
    asked = list(questions)
    confirmed = confirmed_places(revision) if asked else set()
    return [each for each in asked if each.place not in confirmed]


def unanswered_questions(revision: Revision) -> list[Question]:
    """An approved revision has some if the version of Calchain that approved it did not ask them."""
    return unconfirmed(revision, open_questions(revision.document))


def answerable_questions(revision: Revision) -> list[Question]:
    """The unanswered ones, and those that a procedure may raise at other values."""
    own = unanswered_questions(revision)
    try:
        sizes = doubtful_sizes(read_stated(revision.document))
    except InputError:
        return own
    others = (size.question_at(EXTREMES) for size in sizes if size.place not in {each.place for each in own})
    return [*own, *unconfirmed(revision, filter(None, others))]


def confirmations_in_words(revision: Revision) -> list[str]:
    line = _("%(user)s confirmed on %(day)s that %(place)s means %(reading)s.")
    lines = []
    for each in revision.ratio_confirmations.select_related("user"):
        details = {"user": each.user, "day": timezone.localdate(each.at), "place": each.place, "reading": each.reading}
        lines.append(f"{line % details} {each.comment}".strip())
    return lines


def without_questions(result: Result, document: Document) -> Result:
    """A copy to show. Stored warnings are in the language of whoever had the result calculated."""
    if not (result["warnings"] and open_questions(document)):
        return result
    texts: set[str] = set()
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts.update(each.text for each in open_questions(document))
    return result | {"warnings": [each for each in result["warnings"] if each not in texts]}
