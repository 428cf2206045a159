"""The note “k = 2” in a heading or beside an uncertainty."""

import re

K_NOTE = re.compile(r"\b[kк]\s*=\s*(?P<k>[0-9]+(?:[.,][0-9]+)?)?", re.IGNORECASE)
_SET_OFF = re.compile(rf"[,;(\[]?\s*{K_NOTE.pattern}\s*", re.IGNORECASE)


def without_k(heading: str) -> tuple[str, str]:
    """“U (µm, k = 2)” as “U (µm)” and “2”."""
    if not ((found := _SET_OFF.search(heading)) and found["k"]):
        return heading, ""
    rest = heading[found.end() :]
    rest = rest.removeprefix(")").removeprefix("]") if found[0][0] in "([" and rest[:1] in ")]" else rest
    opened = found[0][0] if found[0][0] in "([" and rest[:1] in (",", ";") else ""
    return (heading[: found.start()] + opened + rest.lstrip(",; ")).strip(), found["k"].replace(",", ".")


def stated_k(text: str) -> str:
    """With a decimal point; empty if the text states none."""
    return without_k(text)[1]


def states_other_k(text: str) -> bool:
    """Whether the text states a k that is not 2, be it a number or not."""
    return any(float((k or "0").replace(",", ".")) != 2 for k in K_NOTE.findall(text))
