"""The places where wormsym corrects Snakemake. Each is held by a test that runs the workflow."""

import asyncio
import os
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import snakemake.api  # noqa: F401 (the modules below import each other, and only this order works)
from snakemake.dag import DAG
from snakemake.exceptions import WorkflowError
from snakemake.io import _IOFile
from snakemake.jobs import Job
from snakemake.persistence.file import FilePersistence
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.script import PythonScript, ScriptBase
from snakemake.settings.enums import RerunTrigger
from snakemake.shell import shell
from snakemake_interface_executor_plugins.executors.real import RealExecutor

from wormsym.errors import listing
from wormsym.workflow import receipts, starter

# The rules of these scripts put results before a reader, so all that they read is checked first.
AUDITED = "/scripts/report/"
SHELL_ONLY = ("conda_env", "container_img", "env_modules", "bench_record", "shadow_dir")


class FallbackTarget(str):
    """A default target that gives way to the next rule, since Snakemake takes it for none."""

    def __bool__(self) -> bool:
        return False


def _wrap(owner: type, name: str) -> Callable[[Callable[..., Any]], None]:
    """Replace a method by a function that is given the original first."""

    def replace(wrapper: Callable[..., Any]) -> None:
        original = getattr(owner, name)
        setattr(
            owner,
            name,
            lambda self, *args, **kwargs: wrapper(partial(original, self), self, *args, **kwargs),
        )

    return replace


def _described(job: Any) -> tuple[str, list[str], list[str]] | None:
    if "stamp" not in job.rule.params.keys():  # noqa: SIM118 (it is a list with names)
        return None
    return job.params.stamp, list(map(str, job.input)), list(map(str, job.output))


def _producer(dag: Any, file: str) -> tuple[str, list[str], list[str]] | None:
    """Ask the rules, not the plan, which `--allowed-rules` may have cut short."""
    for rule in dag.workflow.rules:
        if rule.is_producer(file):
            return _described(Job(rule, dag, wildcards_dict=rule.get_wildcards(file)))
    return None


def _check_receipts() -> None:
    @_wrap(DAG, "update_needrun")
    async def rebuild_stale(original: Any, dag: Any, create_inventory: bool = False) -> None:
        workflow = dag.workflow
        if (
            create_inventory
            and workflow.is_main_process
            and RerunTrigger.PARAMS in workflow.rerun_triggers
        ):
            for job in dag.jobs:
                own = _described(job)
                if own and receipts.identity(own[2][0]) and receipts.fault(*own):
                    dag.forcefiles.update(job.output)
        await original(create_inventory)

    @_wrap(DAG, "check_and_touch_output")
    async def fail_without_receipt(original: Any, dag: Any, job: Any, **options: Any) -> None:
        own = _described(job) if dag.workflow.is_main_process else None
        if own and not options.get("ignore_missing_output"):
            # A receipt from another node may take as long to appear as an output.
            deadline = time.monotonic() + options.get("wait", 0)
            while (reason := receipts.fault(*own)) and time.monotonic() < deadline:
                await asyncio.sleep(0.5)
            if reason:
                raise WorkflowError(f"the job for {own[2][0]} did not run to its end: {reason}")
        await original(job, **options)

    @_wrap(Job, "prepare")
    async def audit_before_reporting(original: Any, job: Any) -> None:
        await original()
        audited = (own := _described(job)) and AUDITED in job.rule.script
        if audited and own and (faults := receipts.audit(own[1], partial(_producer, job.dag))):
            stale = listing(f"{file} ({reason})" for file, reason in sorted(faults.items()))
            raise WorkflowError(
                f"no report of stale results: {stale}. Run again with default options"
            )


def _quote_python() -> None:
    """Snakemake puts the path of its Python into shell commands as it is."""

    @_wrap(ScriptBase, "_execute_cmd")
    def in_scripts(original: Any, script: Any, command: str, **names: Any) -> Any:
        return original(command.replace("{py_exec} ", "{py_exec:q} "), **names)

    @_wrap(RealExecutor, "format_job_exec")
    def in_cluster_jobs(original: Any, executor: Any, job: Any) -> str:
        python = executor.get_python_executable()
        return original(job).replace(
            f"{python} -m snakemake", f"{shlex.quote(python)} -m snakemake"
        )


@cache
def fork_local_jobs() -> None:
    """Hand our scripts to `starter`, unless a job needs something that only a shell gives it."""

    @_wrap(PythonScript, "execute_script")
    def forked(original: Any, script: Any, fname: str, edit: bool = False) -> None:
        special = [getattr(script, name) for name in SHELL_ONLY]
        special += [
            shell._process_prefix,
            shell._process_suffix,
            script.resources.get("shell_exec"),
        ]
        status = None
        if "stamp" in script.params.keys() and not any(special):  # noqa: SIM118
            folder = script.resources.get("tmpdir")
            names = ("TMPDIR", "TMP", "TEMPDIR", "TEMP") if folder else ()
            status = starter.run(fname, dict.fromkeys(names, str(folder)))
        if status is None:
            original(fname, edit)
        elif status:
            raise subprocess.CalledProcessError(status, f"{sys.executable} {fname}")


def _keep_braces() -> None:
    @_wrap(_IOFile, "apply_wildcards")
    def unless_a_file(original: Any, path: Any, *arguments: Any, **options: Any) -> Any:
        """A brace in the name of a user's file is no wildcard."""
        return path if "{" in path and os.path.isfile(path) else original(*arguments, **options)


def _keep_one_timer() -> None:
    @_wrap(JobScheduler, "_schedule_reevalutation")
    def unless_waiting(original: Any, scheduler: Any, delay: float) -> None:
        """Each finished job would add a timer that renews itself, until they take a whole core."""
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

    @_wrap(FilePersistence, "_write_locks")
    def then(original: Any, persistence: Any, *arguments: Any) -> None:
        original(*arguments)
        action(list(persistence._lockfile.values()))


def after_planning(action: Callable[[Any], None]) -> None:
    """Call `action` with the graph of jobs, once it is whole and before any parameter is read."""

    @_wrap(DAG, "update_needrun")
    async def first(original: Any, dag: Any, create_inventory: bool = False) -> None:
        if create_inventory:
            action(dag)
        await original(create_inventory)


@cache
def install() -> None:
    _check_receipts()
    _quote_python()
    _keep_braces()
    _keep_one_timer()
