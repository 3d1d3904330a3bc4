"""A job's stamp: one digest of its settings and code, which can also name what has changed."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

LONGEST_SHOWN_VALUE = 40
# The rules' parameters that users know by another name.
KNOWN_AS = {"entries": "the table of recordings", "reading": "network_reading"}


def digest(value: Any) -> str:
    text = json.dumps(value, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


class Stamp(str):
    """Snakemake records only the digest. The job gets the parts too, and puts them in its receipt."""

    parameters: Mapping[str, Any]
    code: Mapping[str, str]

    @classmethod
    def of(cls, parameters: Mapping[str, Any], code: Mapping[str, str]) -> "Stamp":
        stamp = cls(digest([parameters, code]))
        stamp.parameters = parameters
        stamp.code = code
        return stamp


def _values(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Yield each value with its dotted key."""
    if not isinstance(value, Mapping):
        yield key, json.dumps(value, default=str, ensure_ascii=False)
        return
    for name, item in value.items():
        yield from _values(item, f"{key}.{name}" if key else str(name))


def parts(stamp: str) -> dict[str, dict[str, str]]:
    """Return the value of each setting, and the version of each piece of code."""
    if not isinstance(stamp, Stamp):
        return {"settings": {"the stamp": stamp}, "code": {}}
    parameters = {KNOWN_AS.get(name, name): value for name, value in stamp.parameters.items()}
    # These two hold keys of the config, which go by their own names.
    settings = dict(_values(parameters.pop("settings", {})))
    config = dict(_values(parameters.pop("config", {})))
    return {"settings": dict(_values(parameters)) | settings | config, "code": dict(stamp.code)}


def _differing(then: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    return [key for key in {**now, **then} if then.get(key) != now.get(key)]


def _setting_change(key: str, then: str, now: str) -> str:
    is_short = max(len(then), len(now)) <= LONGEST_SHOWN_VALUE
    return f"{key} has changed from {then} to {now}" if is_short else f"{key} has changed"


def changes_since(receipt: Mapping[str, Any], stamp: str) -> tuple[list[str], list[str]]:
    """Name the settings, and the code, that have changed since a receipt was written."""
    if receipt["stamp"] == stamp:
        return [], []
    if "code" not in receipt:
        return [], ["wormsym's version has changed"]
    now = parts(stamp)
    settings = [
        _setting_change(
            key, receipt["settings"].get(key, "unset"), now["settings"].get(key, "unset")
        )
        for key in _differing(receipt["settings"], now["settings"])
    ]
    code = [f"{name} has changed" for name in _differing(receipt["code"], now["code"])]
    return (settings, code) if settings or code else (["a setting has changed"], [])
