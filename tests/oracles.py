"""dcor compiles when it is first imported, and two workers that do so at once corrupt its cache."""

import tempfile
from pathlib import Path

from filelock import FileLock

with FileLock(Path(tempfile.gettempdir(), "wormsym-tests-dcor.lock")):
    import dcor as dcor
