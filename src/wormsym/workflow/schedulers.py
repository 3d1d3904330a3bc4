"""A cluster job's state for the cluster-generic plugin: `python -m ... SCHEDULER JOB`.

The answer is `running`, `failed` or `success`. A job that has left the queue with no record of its
exit is called a success, which the workflow accepts only if the job has written its receipt.
"""

import re
import subprocess
import sys

RUNNING = "running"
FAILED = "failed"
SUCCESS = "success"
# A scheduler that does not answer says nothing about the job.
UNREACHABLE = re.compile(
    r"cannot connect|unable to (contact|send)|connection refused|not responding|is down|timed out"
    r"|failed receiving|communication (failure|error)|commlib error|still trying",
    re.IGNORECASE,
)


class UnreachableError(Exception):
    pass


def _ask(*command: str) -> str:
    try:
        run = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=120)
    except subprocess.TimeoutExpired:
        raise UnreachableError from None
    except FileNotFoundError:
        return ""
    if UNREACHABLE.search(run.stderr + (run.stdout if run.returncode else "")):
        raise UnreachableError
    return run.stdout


def _last(pattern: str, text: str) -> str | None:
    """A rerun job has several records, of which the last counts."""
    return next(reversed(re.findall(pattern, text, re.MULTILINE | re.IGNORECASE)), None)


def lsf(job: str) -> str:
    """bjobs forgets a job after a while, and then bhist knows it. UNKWN may yet recover."""
    state = _last(r"^\s*([A-Z]+)\s*$", _ask("bjobs", "-noheader", "-o", "stat", job))
    if state is None:
        end = _last(r"(Done successfully|Exited|Completed <exit>)", _ask("bhist", "-l", job))
        return SUCCESS if end in (None, "Done successfully") else FAILED
    return {"DONE": SUCCESS, "EXIT": FAILED, "ZOMBI": FAILED}.get(state, RUNNING)


def pbs(job: str) -> str:
    """A finished job needs -x, which works only if the site keeps a history. Torque ends in C."""
    record = _ask("qstat", "-f", job)
    record = record if "job_state" in record else _ask("qstat", "-x", "-f", job)
    state = _last(r"^\s*job_state = (\w)", record)
    if state is None:
        return SUCCESS
    if state not in "FXC":
        return RUNNING
    # A job that was deleted before it began has no exit status.
    return SUCCESS if _last(r"^\s*exit_status = (-?\d+)", record) == "0" else FAILED


def sge(job: str) -> str:
    """A job in the error state waits for ever, so it is deleted. Finished jobs are in qacct."""
    queued = re.search(rf"^\s*{re.escape(job)}\s+(?:\S+\s+){{3}}(\w+)", _ask("qstat"), re.MULTILINE)
    if queued and "E" in queued[1]:
        _ask("qdel", job)
        return FAILED
    if queued or "job_number" in _ask("qstat", "-j", job):
        return RUNNING
    record = _ask("qacct", "-j", job)
    codes = {_last(rf"^{field}\s+(-?\d+)", record) for field in ("failed", "exit_status")}
    return FAILED if codes - {"0", None} else SUCCESS


def process(job: str) -> str:
    """The stand-in scheduler, whose jobs are processes of this host."""
    import psutil

    try:
        return SUCCESS if psutil.Process(int(job)).status() == psutil.STATUS_ZOMBIE else RUNNING
    except psutil.NoSuchProcess:
        return SUCCESS


def status(scheduler: str, job: str) -> str:
    try:
        return {"lsf": lsf, "pbs": pbs, "sge": sge, "process": process}[scheduler](job)
    except UnreachableError:
        return RUNNING


if __name__ == "__main__":
    print(status(*sys.argv[1:]))
