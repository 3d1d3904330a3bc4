"""Third-party files: from the cache, the mirror or the pinned address, and always checked."""

import os
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from wormsym._support.errors import InputError, WormsymError, suggestion
from wormsym.io.files import PathLike, atomic, sha256

_THIRD_PARTY = "third-party:"
TIMEOUT_S = 20
RETRIES = 4
BUSY = (429, 500, 502, 503, 504)
LONGEST_WAIT_S = 30
# The servers that have let a request time out. `obstacle` does not wait for them again.
_stalled_hosts: set[str] = set()


class UnavailableError(WormsymError):
    """A file's address does not give it now; `reason` says why."""

    def __init__(self, file: "RemoteFile", reason: str) -> None:
        super().__init__(f"{file.name}: the download failed, because {reason}; {file.advice()}")
        self.reason = reason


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
        return next((path for path in places if path.is_file() and os.access(path, os.R_OK)), None)

    def advice(self) -> str:
        return (
            f"save {self.url} as {self.cached}, or set WORMSYM_MIRROR to a folder that holds "
            f"{self.name}, or run with internet access"
        )


def _remote_files(third_party: Mapping[str, Any]) -> dict[str, RemoteFile]:
    """Return the files of the config's `third_party`, by their names."""
    return {
        f"{folder}/{file}": RemoteFile(
            f"{folder}/{file}",
            source.get("urls", {}).get(file, f"{source['url'].rstrip('/')}/{file}"),
            checksum,
            third_party["cache"],
        )
        for folder, source in third_party["sources"].items()
        for file, checksum in source["files"].items()
    }


def _remote_file(entry: str, files: Mapping[str, RemoteFile]) -> RemoteFile:
    name = entry.removeprefix(_THIRD_PARTY)
    if name not in files:
        raise InputError(f"{name} is not under third_party.sources{suggestion(name, files)}")
    return files[name]


def is_offline() -> bool:
    return os.environ.get("WORMSYM_OFFLINE", "").lower() not in ("", "0", "false", "no")


def _is_time_out(error: BaseException | None) -> bool:
    """requests gives a time-out other names when it comes in a download's middle, or from a proxy."""
    if error is None:
        return False
    return isinstance(error, TimeoutError) or _is_time_out(error.__cause__ or error.__context__)


def _silence(file: RemoteFile) -> str:
    return f"{urlsplit(file.url).hostname} did not answer for {TIMEOUT_S:zg} s"


def _request(file: RemoteFile, target: Path | None) -> None:
    """Save what the address gives, or without a target only ask for its headers."""
    import requests
    from urllib3.util import Retry

    waits = {"backoff_factor": 0.5, "retry_after_max": LONGEST_WAIT_S}
    retry = Retry(RETRIES, connect=0, read=0, status_forcelist=BUSY, raise_on_status=False, **waits)  # type: ignore[arg-type]
    try:
        with requests.Session() as session:
            session.mount(
                f"{urlsplit(file.url).scheme}://", requests.adapters.HTTPAdapter(max_retries=retry)
            )
            response = session.request(
                "GET" if target else "HEAD", file.url, stream=True, timeout=TIMEOUT_S
            )
            if target is None and response.status_code in (405, 501):
                return
            if response.status_code in (407, 511):
                raise UnavailableError(
                    file, f"the network asks for a login ({response.status_code})"
                )
            if not response.ok:
                raise UnavailableError(file, f"its address answered {response.status_code}")
            if target is None:
                return
            # A new file gets the user's usual permissions; pooch's own is private.
            target.unlink(missing_ok=True)
            with open(target, "wb") as saved:
                saved.writelines(response.iter_content(1 << 16))
    except requests.RequestException as error:
        if _is_time_out(error):
            _stalled_hosts.add(urlsplit(file.url).netloc)
            raise UnavailableError(file, _silence(file)) from error
        raise UnavailableError(
            file, f"its address could not be read ({type(error).__name__})"
        ) from error
    with open(target, "rb") as saved:
        start = saved.read(1024).lower()
    is_page = (
        "html" in response.headers.get("Content-Type", "")
        or b"<html" in start
        or b"<!doctype html" in start
    )
    if is_page and sha256(target) != file.sha256:
        host = urlsplit(response.url).hostname
        raise UnavailableError(
            file, f"{host} sent a web page instead, probably the login page of a proxy"
        )


def _download(file: RemoteFile) -> None:
    import pooch

    def downloader(url: str, target: str, registry: Any) -> None:
        _request(file, Path(target))

    pooch.get_logger().setLevel("WARNING")
    if file.cached.exists():
        file.cached.unlink()
    try:
        # pooch moves a download into place only after its checksum has matched.
        pooch.retrieve(
            file.url, file.sha256, file.cached.name, file.cached.parent, downloader=downloader
        )
    except ValueError as error:
        raise InputError(f"{file.url}: wrong checksum; expected SHA-256 {file.sha256}") from error


def obstacle(file: RemoteFile, dry_run: bool = False) -> str | None:
    """Return why a file cannot be had, or None.

    The file is downloaded into the cache to find out, so that a connection that breaks halfway is
    a reason to skip and not a failed job. A dry run writes nothing, and only asks for the headers.
    """
    if file.local_copy():
        return None
    if is_offline():
        return "it is not in the cache or a mirror, and WORMSYM_OFFLINE is set"
    if urlsplit(file.url).netloc in _stalled_hosts:
        return _silence(file)
    try:
        _request(file, None) if dry_run else _download(file)
    except UnavailableError as error:
        return error.reason
    except InputError:
        # A wrong checksum is no reason to skip: the job that fetches the file stops on it.
        return None
    return None


def _check(file: RemoteFile, copy: Path, source: Path) -> None:
    if (checksum := sha256(copy)) != file.sha256:
        raise InputError(
            f"{source}: wrong checksum (SHA-256 {checksum}, expected {file.sha256}); "
            "delete or replace the file"
        )


def _copy_checked(file: RemoteFile, source: Path, target: PathLike) -> None:
    with atomic(target) as temporary:
        shutil.copyfile(source, temporary)
        _check(file, temporary, source)


def _obtained(file: RemoteFile) -> Path:
    """Return the file in the cache or the mirror, after a download if it is in neither."""
    if source := file.local_copy():
        return source
    if is_offline():
        raise WormsymError(f"{file.name} is missing and WORMSYM_OFFLINE is set; {file.advice()}")
    _download(file)
    return file.cached


def fetch(file: RemoteFile, target: PathLike) -> None:
    """Fill the cache if need be, and copy the checked file to `target`."""
    source = _obtained(file)
    if source != file.cached:
        _copy_checked(file, source, file.cached)
    _copy_checked(file, file.cached, target)


def _local_file(entry: str, third_party: Mapping[str, Any]) -> Path:
    """Return a file that the config names, for a command. Outside a study, downloads go to the user's cache."""
    if not entry.startswith(_THIRD_PARTY):
        return Path(entry).expanduser()
    file = _remote_file(entry, _remote_files(third_party))
    if not Path(file.cache).is_dir():
        import pooch

        file = replace(file, cache=str(pooch.os_cache("wormsym") / "downloads"))
    source = _obtained(file)
    _check(file, source, source)
    return source
