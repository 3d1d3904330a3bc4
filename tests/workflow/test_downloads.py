import hashlib
import http.server
import json
import os
import threading

import pytest
from workflows import environment, snakemake, table

from wormsym._support.errors import InputError, WormsymError
from wormsym.settings._validation import default_config
from wormsym.workflow import downloads
from wormsym.workflow.downloads import RemoteFile, fetch, obstacle
from wormsym.workflow.study import Study

CONTENT = b"DA01,DA02,DA03\n1,2,3\n2,1,5\n4,4,4\n"
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        kind = self.path.split("/")[1]
        if kind == "silent":
            self.server.released.wait(60)
            return
        busy = kind.isdecimal() and self.server.requests < 3
        self.send_response(int(kind) if busy else 404 if kind == "absent" else 200)
        body = {"altered": CONTENT[::-1], "login": b"<!DOCTYPE html><p>Sign in"}.get(kind, CONTENT)
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Retry-After", "0")
        self.end_headers()
        self.wfile.write(body[:5] if kind in ("cut", "stalls") else body)
        if kind == "stalls":
            self.wfile.flush()
            self.server.released.wait(60)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("WORMSYM_MIRROR", raising=False)
    monkeypatch.delenv("WORMSYM_OFFLINE", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(downloads, "_stalled_hosts", set())
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = 0, f"http://127.0.0.1:{server.server_port}"
        server.released = threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.fixture
def remote(server, tmp_path):
    return lambda kind: RemoteFile(
        "lab/a.csv", f"{server.url}/{kind}/a.csv", CHECKSUM, str(tmp_path / "cache")
    )


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_a_download_fills_the_cache_and_is_not_repeated(remote, server, tmp_path):
    for name in ("first", "second"):
        fetch(remote("good"), tmp_path / name)
        assert (tmp_path / name).read_bytes() == CONTENT
    assert obstacle(remote("good")) is None
    assert server.requests == 1


@pytest.mark.parametrize("status", ["429", "503"])
def test_a_busy_server_is_asked_again(remote, server, status):
    assert obstacle(remote(status)) is None
    assert (remote(status).cached.read_bytes(), server.requests) == (CONTENT, 3)


def test_a_cached_file_can_be_read_by_the_rest_of_the_lab(remote, tmp_path):
    mask = os.umask(0o022)
    try:
        fetch(remote("good"), tmp_path / "out")
    finally:
        os.umask(mask)
    assert remote("good").cached.stat().st_mode & 0o777 == 0o644


def test_a_dry_run_downloads_nothing(remote, server, tmp_path):
    assert obstacle(remote("good"), dry_run=True) is None
    assert (files(tmp_path), server.requests) == ([], 0)


def test_the_mirror_comes_before_the_address(remote, server, tmp_path, monkeypatch):
    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/a.csv").write_bytes(CONTENT)
    monkeypatch.setenv("WORMSYM_MIRROR", str(tmp_path))
    fetch(remote("absent"), tmp_path / "out")
    assert (remote("absent").cached.read_bytes(), server.requests) == (CONTENT, 0)


def test_offline_asks_no_server(remote, server, tmp_path, monkeypatch):
    monkeypatch.setenv("WORMSYM_OFFLINE", "1")
    assert "WORMSYM_OFFLINE" in obstacle(remote("good"))
    with pytest.raises(WormsymError, match="WORMSYM_OFFLINE"):
        fetch(remote("good"), tmp_path / "out")
    assert server.requests == 0


@pytest.mark.parametrize(
    ("kind", "reason"),
    [("absent", "answered 404"), ("cut", "could not be read"), ("login", "login page")],
)
def test_a_file_that_cannot_be_had_is_an_obstacle_and_leaves_nothing(
    remote, tmp_path, kind, reason
):
    assert reason in obstacle(remote(kind))
    with pytest.raises(WormsymError, match="download failed"):
        fetch(remote(kind), tmp_path / "out")
    assert files(tmp_path) == []


def study_on(address, tmp_path, **options):
    """Return the default study, with every third-party file at this address."""
    sources = {
        name: {"url": address, "urls": dict.fromkeys(source["files"], address)}
        for name, source in default_config()["third_party"]["sources"].items()
    }
    return Study({"third_party": {"cache": str(tmp_path), "sources": sources}}, **options)


@pytest.mark.parametrize("kind", ["silent", "stalls"])
def test_a_server_that_stalls_costs_one_time_out(server, tmp_path, monkeypatch, kind):
    monkeypatch.setattr(downloads, "TIMEOUT_S", 0.5)
    study = study_on(f"{server.url}/{kind}", tmp_path)
    assert study.available_cohorts() == ["planted"]
    assert study.optional("positions") == study.optional("states") == []
    assert server.requests == 1
    assert len(study.skipped()) == 8
    assert all("127.0.0.1 did not answer for 0.5 s" in line for line in study.skipped())


def test_a_clusters_job_asks_no_server(server, tmp_path):
    study = study_on(f"{server.url}/good", tmp_path, downloads=False)
    assert (study.available_cohorts(), server.requests) == (["planted"], 0)


def test_a_wrong_checksum_is_an_error_wherever_the_file_is(remote, tmp_path):
    file = remote("altered")
    assert obstacle(file) is None
    with pytest.raises(InputError, match="wrong checksum"):
        fetch(file, tmp_path / "out")
    assert files(tmp_path) == []
    file.cached.write_bytes(b"placed by hand")
    with pytest.raises(InputError, match="wrong checksum"):
        fetch(file, tmp_path / "out")
    assert files(tmp_path) == [file.cached]


@pytest.mark.deployment
def test_the_workflow_downloads_a_cohort_once(server, tmp_path, write):
    write("table.tsv", "cohort\tfile\nlab\tthird-party:lab/a.csv\n")
    sources = {"lab": {"url": f"{server.url}/good", "files": {"a.csv": CHECKSUM}}}
    config = write(
        "a.json",
        json.dumps(
            {
                "recordings": "table.tsv",
                "stages": ["synchrony"],
                "third_party": {"sources": sources},
            }
        ),
    )
    snakemake(
        tmp_path,
        "--until",
        "quality",
        configs=[config],
        env=environment(WORMSYM_OFFLINE="0"),
    )
    assert server.requests == 1
    assert table(tmp_path, "data/lab/quality.tsv").iloc[0].tolist()[1:] == [
        "a",
        "read",
        "3 neurons, 3 frames",
        "real",
    ]
