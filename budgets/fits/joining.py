"""Adds a curve's budget to a draft. Nothing that the draft holds is replaced."""

from typing import Any

from django.utils.translation import gettext as _

from budgets.documents import Document, equations_of, part
from budgets.engine.fits.naming import Naming, words_in
from labsite.metrology.errors import InputError, excerpt

_KINDS = {"description": str, "model": str | list, "results": dict, "inputs": dict, "joint": list}


def joined(draft: Document, curve: Document, naming: Naming) -> Document:
    """The curve's equations come first, so that the draft's own can use its result."""
    for key, kind in _KINDS.items():
        if draft.get(key) is not None and not isinstance(draft[key], kind):
            raise InputError("revision", _("Mend “%(key)s” in the draft first.") % {"key": key})
    # The editor lists a name that the model uses as an input, before anything is typed for it.
    inputs = {name: entry for name, entry in part(draft, "inputs").items() if entry or name != naming.result}
    added = {name: entry for name, entry in curve["inputs"].items() if not (naming.given and name == naming.variable)}
    given = [_name_of(each) for each in equations_of(draft) if each.strip()]
    used = {word for each in equations_of(draft) for word in words_in(each)}
    defined = {*inputs, *given, *part(draft, "tables")}
    if naming.result in defined:
        cause = _("The draft has “%(name)s” already. Give the curve's result another name.")
        raise InputError("result", cause % {"name": naming.result})
    if clashes := [name for name in (*added, *map(_name_of, curve["model"][:-1])) if name in defined | used]:
        cause = _("The draft has %(names)s already. Give a prefix that sets the curve's names apart.")
        raise InputError("prefix", cause % {"names": excerpt(", ".join(clashes), 300)})

    own: Any = draft.get("model") or []
    document = draft | {
        "description": "\n".join(filter(None, [draft.get("description"), f"{naming.result}: {curve['description']}"])),
        "model": [*curve["model"], *([own] if isinstance(own, str) else own)],
        "inputs": inputs | added,
    }
    if naming.result not in used:  # or else the curve would show nowhere
        document["results"] = (part(draft, "results") or {name: {} for name in given[-1:]}) | curve["results"]
    if "joint" in curve:
        document["joint"] = [*(draft.get("joint") or ()), *curve["joint"]]
    return document


def _name_of(equation: str) -> str:
    return equation.partition("=")[0].strip()
