"""A released class that the engine no longer needs."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Lone:
    name: str
    scale: str
    firm: bool
    may_divide: bool = False
    firm_in_sums: bool = False
