"""Nested settings."""

from collections.abc import Mapping
from typing import Any


def laid_over(defaults: Any, given: Any) -> Any:
    """Merge mappings key by key; a list or a value replaces the default."""
    if isinstance(given, Mapping):
        base = defaults if isinstance(defaults, Mapping) else {}
        return {**base, **{key: laid_over(base.get(key), value) for key, value in given.items()}}
    return given
