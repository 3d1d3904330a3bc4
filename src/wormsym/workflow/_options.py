"""Snakemake's options that wormsym cannot honour. None of them is passed over in silence."""

from typing import Any

from snakemake.exceptions import CliException
from snakemake.logging import logger
from snakemake.settings.types import DeploymentMethod, SharedFSUsage

from wormsym.io.files import _inode
from wormsym.workflow.hooks import AUDITED
from wormsym.workflow.receipts import STAMP

# For each method: its name on the command line, what a rule needs for it, and how ours get that.
SOFTWARE = {
    DeploymentMethod.APPTAINER: (
        "apptainer",
        "container_img",
        "no container. Name an image under `container` in the config",
    ),
    DeploymentMethod.ENV_MODULES: (
        "env-modules",
        "env_modules",
        "no environment modules. Load the modules before you start Snakemake",
    ),
}
SHARED = {SharedFSUsage.PERSISTENCE, SharedFSUsage.SOURCES, SharedFSUsage.SOFTWARE_DEPLOYMENT}


def is_ours(rule: Any) -> bool:
    return STAMP in dict(rule.params.items())


def check_storage(workflow: Any) -> None:
    provider = workflow.storage_settings.default_storage_provider
    if provider not in (None, "fs"):
        raise CliException(
            f"wormsym cannot use --default-storage-provider {provider}, because it reads each result "
            "in place to tell whether it is fresh. Use the provider fs, or copy the results afterwards"
        )


def _check_software(workflow: Any) -> None:
    ours = list(filter(is_ours, workflow.rules))
    for method, (name, attribute, advice) in SOFTWARE.items():
        is_asked = method in workflow.deployment_settings.deployment_method
        if not is_asked or any(getattr(rule, attribute) for rule in ours):
            continue
        if not any(getattr(rule, attribute) for rule in workflow.rules):
            raise CliException(
                f"--sdm {name} would do nothing, because the rules have {advice}, or leave the option out"
            )
        logger.warning(f"--sdm {name} does not apply to wormsym's rules, which have {advice}.")


def _check_temporary_files(dag: Any) -> None:
    ours = [job for job in dag.jobs if is_ours(job.rule)]
    if dag.workflow.storage_settings.notemp or not any(AUDITED in job.rule.script for job in ours):
        return
    temporary = {file for job in dag.jobs for file in job.output if file.is_temp}
    if removed := temporary.intersection(file for job in ours for file in job.input):
        raise CliException(
            f"{min(removed)} is temporary, but the report checks every file that it rests on. "
            "Leave out `temp` or --all-temp, or give a stage as the target"
        )


def _check_overwritten_inputs(dag: Any) -> None:
    """Stop if a job reads another's output without waiting for it, as through a link or a whole path."""
    ours = [job for job in dag.jobs if is_ours(job.rule)]
    outputs = {_inode(file): file for job in ours for file in (*job.output, *job.log)}
    for job in ours:
        awaited = {file for files in dag.dependencies[job].values() for file in files}
        for file in sorted(set(job.input) - awaited):
            if (inode := _inode(file)) and inode in outputs:
                raise CliException(
                    f"{file}: the study would overwrite this input with its result "
                    f"{outputs[inode]}. Use a copy that lies outside the results"
                )


def check_plan(dag: Any) -> None:
    """Call this once all rules and the executor are known."""
    workflow = dag.workflow
    _check_software(workflow)
    _check_temporary_files(dag)
    _check_overwritten_inputs(dag)
    if workflow.non_local_exec and not set(workflow.storage_settings.shared_fs_usage) >= SHARED:
        raise CliException(
            "wormsym's jobs need its installation and the study's .snakemake folder on every node. "
            "Use an executor with a shared file system, and keep persistence, sources and "
            "software-deployment in --shared-fs-usage"
        )
    if workflow.touch:
        logger.warning(
            "--touch does not make wormsym's results count as fresh. They go by their content, "
            "settings and code, so the next run rebuilds those that are out of date."
        )
