"""What a run was made from."""

import hashlib
import platform
import subprocess
from collections.abc import Iterable, Mapping
from importlib import metadata
from typing import Any

from wormsym.io.files import PIPELINE, sha256
from wormsym.version import __version__
from wormsym.workflow.fingerprint import PACKAGE


def _git(*arguments: str) -> str | None:
    if not (PIPELINE / ".git").exists():
        return None
    try:
        command = ["git", "--no-optional-locks", "-C", str(PIPELINE), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def provenance(
    settings: Mapping[str, Any], inputs: Iterable[str], skipped: Iterable[str]
) -> dict[str, Any]:
    code = {
        *PACKAGE.rglob("*.py"),
        *(PIPELINE / "scripts").rglob("*.py"),
        *(PIPELINE / "workflow").rglob("*.smk"),
    }
    changes = _git("status", "--porcelain", "--untracked-files=no")
    return {
        "wormsym": {
            "version": __version__,
            "commit": _git("rev-parse", "HEAD"),
            "uncommitted_changes": None if changes is None else bool(changes),
            "code_sha256": hashlib.sha256("".join(sorted(map(sha256, code))).encode()).hexdigest(),
        },
        "python": platform.python_version(),
        "platform": platform.platform(),
        "packages": dict(
            sorted((item.name.lower(), item.version) for item in metadata.distributions())
        ),
        "seed": settings["seed"],
        "config": settings,
        "inputs": {path: sha256(path) for path in inputs},
        "skipped": list(skipped),
    }
