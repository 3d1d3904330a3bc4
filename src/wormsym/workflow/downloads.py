"""Third-party files: from the cache, the mirror or the pinned address, and always checked."""

import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from wormsym.errors import InputError, WormsymError
from wormsym.files import PathLike, atomic, sha256

TIMEOUT_S = 20


@dataclass(frozen=True)
class RemoteFile:
    """`name` is `<folder>/<file>`, the file's place in the cache and in a mirror."""

    name: str
    url: str
    sha256: str
    cache: str

    @property
    def cached(self) -> Path:
        return Path(self.cache) / self.name

    def local_copy(self) -> Path | None:
        mirror = os.environ.get("WORMSYM_MIRROR")
        places = [self.cached, *([Path(mirror) / self.name] if mirror else [])]
        return next((place for place in places if place.is_file()), None)

    def advice(self) -> str:
        return (
            f"save {self.url} as {self.cached}, or set WORMSYM_MIRROR to a folder that holds "
            f"{self.name}, or run with internet access"
        )


def is_offline() -> bool:
    return os.environ.get("WORMSYM_OFFLINE", "").lower() not in ("", "0", "false", "no")


def obstacle(file: RemoteFile) -> str | None:
    """Return why a file cannot be had, or None. Nothing is written, so a dry run may ask.

    The whole file is read once: a connection that breaks halfway is then a reason to skip, where
    it would later be a failed job.
    """
    if file.local_copy():
        return None
    if is_offline():
        return "it is not in the cache or a mirror, and WORMSYM_OFFLINE is set"
    import requests

    try:
        with requests.get(file.url, stream=True, timeout=TIMEOUT_S) as response:
            if not response.ok:
                return f"its address answered {response.status_code}"
            for _ in response.iter_content(1 << 16):
                pass
    except requests.RequestException as error:
        return f"its address could not be read ({type(error).__name__})"
    return None


def _copy_checked(file: RemoteFile, source: Path, target: PathLike) -> None:
    with atomic(target) as temporary:
        shutil.copyfile(source, temporary)
        if (found := sha256(temporary)) != file.sha256:
            raise InputError(
                f"{source}: wrong checksum (SHA-256 {found}, expected {file.sha256}); "
                "delete or replace the file"
            )


def _download(file: RemoteFile) -> None:
    import pooch
    import requests

    pooch.get_logger().setLevel("WARNING")
    try:
        # pooch moves a download into place only after its checksum has matched.
        downloader = pooch.HTTPDownloader(timeout=TIMEOUT_S)
        pooch.retrieve(
            file.url, file.sha256, file.cached.name, file.cached.parent, downloader=downloader
        )
    except requests.RequestException as error:
        raise WormsymError(
            f"{file.name}: the download failed ({error}); {file.advice()}"
        ) from error
    except ValueError as error:
        raise InputError(f"{file.url}: wrong checksum; expected SHA-256 {file.sha256}") from error


def fetch(file: RemoteFile, target: PathLike) -> None:
    """Fill the cache if need be, and copy the checked file to `target`."""
    source = file.local_copy()
    if source is None and is_offline():
        raise WormsymError(f"{file.name} is missing and WORMSYM_OFFLINE is set; {file.advice()}")
    if source is None:
        _download(file)
    elif source != file.cached:
        _copy_checked(file, source, file.cached)
    _copy_checked(file, file.cached, target)
