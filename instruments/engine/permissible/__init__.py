"""Permissible errors, as data sheets and standards write them."""

from instruments.engine.permissible.evaluation import limits_at
from instruments.engine.permissible.spelling import check_permissible

__all__ = ["check_permissible", "limits_at"]
