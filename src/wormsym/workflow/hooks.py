"""The places where wormsym corrects Snakemake. Each is held by a test that runs the workflow.

Snakemake's plugins cannot do these jobs: none has a say in what is rerun, and an executor starts a
whole Snakemake for each job. So each correction replaces a private method. Where a Snakemake lacks
one, the run goes on without a convenience, but stops rather than risk a stale result.
"""

import asyncio
import logging
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import cache, partial
from importlib import metadata
from pkgutil import resolve_name
from typing import Any

from snakemake.exceptions import WorkflowError

from wormsym._support.errors import listing
from wormsym.workflow import _reasons, receipts, starter

TESTED = "snakemake>=9.27,<9.28"
# The rules of these scripts put results before a reader, so all that they read is checked first.
AUDITED = "/scripts/report/"
SHELL_ONLY = ("conda_env", "container_img", "env_modules", "bench_record", "shadow_dir")
SPACES = "a Python whose path has a space in it cannot start jobs"
_after_planning: list[Callable[[Any], None]] = []


class FallbackTarget(str):
    """A default target that gives way to the next rule, since Snakemake takes it for none."""

    def __bool__(self) -> bool:
        return False


def unsupported(part: str) -> WorkflowError:
    return WorkflowError(
        f"Snakemake {metadata.version('snakemake')} has no {part}, which wormsym needs to tell fresh "
        f"results from stale ones. Install the version that is tested: pip install '{TESTED}'"
    )


def _part(name: str) -> Any:
    """Return the part of Snakemake that `module:name` names, or None."""
    try:
        # Snakemake's modules import each other, and only this order works.
        resolve_name("snakemake.api")
        return resolve_name(name)
    except (ImportError, AttributeError):
        return None


def _wrap(method: str, without: str | None = None) -> Callable[[Callable[..., Any]], None]:
    """Replace a method by a function that is given the original first.

    `without` says what a run loses if the method is missing. None means that it cannot do without.
    """
    owner, _, name = method.rpartition(".")

    def replace(wrapper: Callable[..., Any]) -> None:
        original = _part(method)
        if original is None and without is None:
            raise unsupported(method)
        if original is None:
            logging.getLogger("wormsym").warning(
                "This Snakemake has no %s, so %s.", method, without
            )
            return
        setattr(
            _part(owner),
            name,
            lambda self, *args, **kwargs: wrapper(partial(original, self), self, *args, **kwargs),
        )

    return replace


def _described(job: Any) -> tuple[str, list[str], list[str]] | None:
    if receipts.STAMP not in job.rule.params.keys():  # noqa: SIM118 (it is a list with names)
        return None
    return job.params.get(receipts.STAMP), list(job.input), list(job.output)


def _producer(dag: Any, file: str) -> tuple[str, list[str], list[str]] | None:
    """Ask the rules, not the plan, which `--allowed-rules` may have cut short."""
    for rule in dag.workflow.rules:
        if rule.is_producer(file):
            return _described(
                _part("snakemake.jobs:Job")(rule, dag, wildcards_dict=rule.get_wildcards(file))
            )
    return None


def _stale_jobs(dag: Any) -> dict[Any, receipts._Changes]:
    """Return the jobs whose outputs exist, and do not match their receipts."""
    stale = {}
    for job in dag.jobs:
        description = _described(job)
        if description and receipts.identity(job.output[0]):
            changes = receipts._changes(*description)
            if changes.causes():
                stale[job] = changes
    return stale


def _check_receipts() -> None:
    @_wrap("snakemake.dag:DAG.update_needrun")
    async def rebuild_stale(original: Any, dag: Any, create_inventory: bool = False) -> None:
        for action in _after_planning if create_inventory else ():
            action(dag)
        stale = _stale_jobs(dag) if create_inventory and dag.workflow.is_main_process else {}
        if any(trigger.name == "PARAMS" for trigger in dag.workflow.rerun_triggers):
            for job, changes in stale.items():
                _reasons.schedule(dag, job, changes)
        await original(create_inventory)
        _reasons.announce(dag, stale)

    @_wrap("snakemake.dag:DAG.check_and_touch_output")
    async def fail_without_receipt(original: Any, dag: Any, job: Any, **options: Any) -> None:
        description = _described(job) if dag.workflow.is_main_process else None
        if description and not options.get("ignore_missing_output"):
            # A receipt from another node may take as long to appear as an output.
            deadline = time.monotonic() + options.get("wait", 0)
            while (reason := receipts.fault(*description)) and time.monotonic() < deadline:
                await asyncio.sleep(0.5)
            if reason:
                raise WorkflowError(
                    f"the job for {description[2][0]} did not run to its end: {reason}"
                )
        await original(job, **options)

    @_wrap("snakemake.jobs:Job.prepare")
    async def audit_before_reporting(original: Any, job: Any) -> None:
        await original()
        audited = (description := _described(job)) and AUDITED in job.rule.script
        if (
            audited
            and description
            and (faults := receipts.audit(description[1], partial(_producer, job.dag)))
        ):
            stale = listing(f"{file} ({reason})" for file, reason in sorted(faults.items()))
            raise WorkflowError(
                f"no report of stale results: {stale}. Run again with default options"
            )


def _quote_python() -> None:
    """Snakemake puts the path of its Python into shell commands as it is."""

    @_wrap("snakemake.script:ScriptBase._execute_cmd", SPACES)
    def in_scripts(original: Any, script: Any, command: str, **names: Any) -> Any:
        return original(command.replace("{py_exec} ", "{py_exec:q} "), **names)

    @_wrap(
        "snakemake_interface_executor_plugins.executors.real:RealExecutor.format_job_exec", SPACES
    )
    def in_cluster_jobs(original: Any, executor: Any, job: Any) -> str:
        python = executor.get_python_executable()
        return original(job).replace(
            f"{python} -m snakemake", f"{shlex.quote(python)} -m snakemake"
        )


@cache
def fork_local_jobs() -> None:
    """Hand our scripts to `starter`, unless a job needs something that only a shell gives it."""

    @_wrap("snakemake.script:PythonScript.execute_script", "each job starts a little slower")
    def forked(original: Any, script: Any, fname: str, edit: bool = False) -> None:
        # What cannot be looked up may be set, so then the shell runs the job.
        shell = _part("snakemake.shell:shell")
        special = [getattr(script, name, True) for name in SHELL_ONLY]
        special += [getattr(shell, name, True) for name in ("_process_prefix", "_process_suffix")]
        special.append(script.resources.get("shell_exec"))
        status = None
        if receipts.STAMP in script.params.keys() and not any(special):  # noqa: SIM118
            folder = script.resources.get("tmpdir")
            names = ("TMPDIR", "TMP", "TEMPDIR", "TEMP") if folder else ()
            status = starter.run(fname, dict.fromkeys(names, str(folder)))
        if status is None:
            original(fname, edit)
        elif status:
            raise subprocess.CalledProcessError(status, f"{sys.executable} {fname}")


def _keep_one_timer() -> None:
    @_wrap(
        "snakemake.scheduling.job_scheduler:JobScheduler._schedule_reevalutation",
        "a long run may be slower",
    )
    def unless_waiting(original: Any, scheduler: Any, delay: float) -> None:
        """Each finished job would add a timer that renews itself, until they take a whole core."""
        if not hasattr(scheduler, "_open_jobs"):
            original(delay)
            return
        pending = vars(scheduler).setdefault("wormsym_timers", set())

        def wake() -> None:
            pending.discard(delay)
            scheduler._open_jobs.release()

        if delay not in pending:
            pending.add(delay)
            timer = threading.Timer(delay, wake)
            timer.daemon = True
            timer.start()


def after_locking(action: Callable[[list[str]], None]) -> None:
    """Call `action` with the files of the locks that this process has taken."""

    @_wrap(
        "snakemake.persistence.file:FilePersistence._write_locks", "a killed run may need --unlock"
    )
    def then(original: Any, persistence: Any, *arguments: Any) -> None:
        original(*arguments)
        action(list(getattr(persistence, "_lockfile", {}).values()))


def after_planning(action: Callable[[Any], None]) -> None:
    """Call `action` with the graph of jobs, once it is whole and before any parameter is read."""
    _after_planning.append(action)


@cache
def install() -> None:
    _check_receipts()
    _quote_python()
    _keep_one_timer()
