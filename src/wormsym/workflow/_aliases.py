"""Files whose names Snakemake would rewrite.

It takes `{a}` in an input's name for a wildcard and `<b>` for a path variable, and has no way to
quote the second. So a rule names a link to such a file, and its script is given the real name.
"""

import hashlib
import os
import re
from pathlib import Path

REWRITTEN = re.compile(r"[{}]|<(?=\w+>)")
FOLDER = ".snakemake/wormsym-aliases"


def study_folder() -> Path:
    """Return the run's working folder, which a job with a shadow folder is not in."""
    return Path(os.environ.get("WORMSYM_STUDY_FOLDER", ""))


def alias(path: str) -> str:
    """Return a name for this file that Snakemake leaves alone."""
    if not REWRITTEN.search(path):
        return path
    folder = hashlib.sha256(os.fsencode(path)).hexdigest()[:12]
    link = Path(FOLDER, folder, REWRITTEN.sub("_", Path(path).name))
    target = Path(path).absolute()
    if not link.is_symlink() or link.readlink() != target:
        link.parent.mkdir(parents=True, exist_ok=True)
        link.unlink(missing_ok=True)
        link.symlink_to(target)
    # Snakemake goes by the link's own date.
    date = target.stat().st_mtime_ns
    os.utime(link, ns=(date, date), follow_symlinks=False)
    return str(link)


def real_name(path: str) -> str:
    if not path.startswith(FOLDER):
        return path
    return os.readlink(study_folder() / path).removeprefix(f"{os.getcwd()}/")
