import secrets

from budgets.documents import Document, check_storable, digest_of, needs_monte_carlo, part, title_of
from budgets.engine.calculation import ENGINE_VERSION
from budgets.evaluation import check_evaluable
from budgets.records.calculations import Calculation
from budgets.records.revisions import Revision
from labsite.core.jobs.models import Queue
from labsite.core.jobs.services import submit_job
from labsite.core.models import LabSettings, User
from labsite.core.roles import LAB_STAFF
from labsite.core.search import fold

KIND = "calculation"
MONTE_CARLO_SECONDS = 600


def submit_calculation(
    user: User, document: Document, monte_carlo: bool = False, revision: Revision | None = None
) -> Calculation:
    """`monte_carlo` runs it even if the document does not ask."""
    user.require(LAB_STAFF)
    check_storable(document)
    resolved = _with_seed(document) if monte_carlo or needs_monte_carlo(document) else document
    check_evaluable(resolved)
    rounding = LabSettings.load().rounding
    return _submit(
        user, Calculation(document=resolved, digest=digest_of(document), rounding=rounding, revision=revision)
    )


def repeat_calculation(user: User, original: Calculation) -> Calculation:
    # The language too, since a result holds labels beside its numbers.
    same = {name: getattr(original, name) for name in ("document", "digest", "rounding", "revision", "language")}
    return _submit(user, Calculation(repeats=original, **same))


def _with_seed(document: Document) -> Document:
    """Drawn before the job starts, so that a job which is run twice gives one answer."""
    settings = {} if document.get("monte_carlo") is None else document["monte_carlo"]
    if not isinstance(settings, dict) or settings.get("seed") is not None:
        return document
    return document | {"monte_carlo": settings | {"seed": secrets.randbits(32)}}


def _submit(user: User, calculation: Calculation) -> Calculation:
    calculation.kind, calculation.engine_version = KIND, ENGINE_VERSION
    calculation.title = title_of(calculation.document)
    calculation.search_text = fold(calculation.title)
    if needs_monte_carlo(calculation.document):
        calculation.seed = str(part(calculation.document, "monte_carlo")["seed"]).strip()
        calculation.queue, calculation.time_limit = Queue.LONG, MONTE_CARLO_SECONDS
    return submit_job(user, LAB_STAFF, calculation)
