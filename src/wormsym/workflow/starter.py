"""Start local jobs as forks of one process that has their libraries loaded.

Importing and unloading NumPy, pandas, numba and matplotlib would cost each job seconds. The server
imports what a script imports, once, and never runs a job itself, so jobs share no state. It talks
to Snakemake over a pair of sockets that has no address, and ends when Snakemake does.
"""

import ast
import atexit
import gc
import json
import os
import runpy
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from wormsym._numerics.threads import ONE_THREAD

_sending = threading.Lock()


@cache
def _server() -> tuple[socket.socket, subprocess.Popen[bytes]]:
    ours, theirs = socket.socketpair()
    with theirs:
        # Without -P, a file in the study's folder could stand in for a library.
        command = [sys.executable, "-P", "-m", __name__, str(theirs.fileno())]
        return ours, subprocess.Popen(
            command, pass_fds=[theirs.fileno()], env={**os.environ, **ONE_THREAD}
        )


def _unstarted() -> int | None:
    """A server that Ctrl-C has ended stands for its jobs, which must not be started another way."""
    with suppress(OSError, subprocess.TimeoutExpired):
        if _server()[1].wait(timeout=2) == -signal.SIGINT:
            return -signal.SIGINT
    return None


def run(script: str, variables: Mapping[str, str]) -> int | None:
    """Run a Python script and return its exit status, or None if there was no server to start it."""
    request = [os.getcwd(), script, {**os.environ, **ONE_THREAD, **variables}]
    ours, theirs = socket.socketpair()
    with ours, ours.makefile("rb") as answers:
        try:
            with theirs, _sending:
                socket.send_fds(_server()[0], [b"."], [theirs.fileno()])
            ours.sendall(json.dumps(request).encode() + b"\n")
            if not answers.readline():
                return _unstarted()
        except OSError:
            return _unstarted()
        return int(answers.readline() or -signal.SIGKILL)


def _load(script: str) -> None:
    """Import what the script's first level does. A failure is left for the job to report."""
    for node in ast.parse(Path(script).read_bytes()).body:
        with suppress(Exception):
            if isinstance(node, ast.Import | ast.ImportFrom):
                exec(compile(ast.Module([node], []), script, "exec"), {})
    if compiled := sys.modules.get("wormsym._numerics.compiled"):
        compiled.start_numba()
    # A collection in a fork would copy every page that holds these objects.
    gc.freeze()


def _become(folder: str, script: str, variables: dict[str, str]) -> int:
    """Do what `python script` would, short of taking the interpreter apart at the end."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    tempfile.tempdir = None
    sys.argv = [script]
    status = 0
    # Compiling and drawing make millions of objects, and little garbage.
    gc.set_threshold(50_000, 20, 20)
    gc.enable()
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except BaseException:
        sys.excepthook(*sys.exc_info())
        status = 1
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    return status


def _watch(connection: socket.socket, request: list[Any]) -> None:
    """Run the job in a fork of its own, so that its end is reported even if it is killed."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    connection.sendall(b"started\n")
    if (job := os.fork()) == 0:
        connection.close()
        os._exit(_become(*request))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    connection.sendall(b"%d\n" % os.waitstatus_to_exitcode(os.waitpid(job, 0)[1]))


def _serve(channel: socket.socket) -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    gc.disable()
    while descriptors := socket.recv_fds(channel, 1, 1)[1]:
        with socket.socket(fileno=descriptors[0]) as connection, connection.makefile("rb") as lines:
            if not (line := lines.readline()):
                continue
            request = json.loads(line)
            _load(os.path.join(*request[:2]))
            if os.fork() == 0:
                try:
                    channel.close()
                    _watch(connection, request)
                finally:
                    os._exit(1)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
