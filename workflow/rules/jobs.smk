# What every rule with a script has in common, said once.
import atexit

from wormsym.workflow import brief, hooks, leftovers
from wormsym.workflow.fingerprint import fingerprint
from wormsym.workflow.interruption import claim_locks, clear_dead_run
from wormsym.workflow.receipts import digest

# A rule may ask for more. Each retry doubles both.
RESOURCES = {"mem_mb": growing(600), "runtime": growing(5)}


def complete(name, own):
    """Add the log, the environment, the resources, and the stamp of the settings and the code."""
    parts = "-".join(map("{{{}}}".format, re.findall(r"\{(\w*)", own.output[0])))
    own.log_modifier = own.output_modifier
    if not own.log:
        own.set_log(f"results/logs/{name}/{parts}.log" if parts else f"results/logs/{name}.log")
    own.conda_env = own.conda_env or (lambda wildcards: str(ROOT / "envs" / "environment.yaml"))
    overwritten = workflow.resource_settings._parsed_overwrite_resources.get(own.name, {})
    asked = {*(own.ruleinfo.resources or ((), {}))[1], *overwritten}
    own.resources.update({key: value for key, value in RESOURCES.items() if key not in asked})
    own.set_params(code=fingerprint((RULES / own.script).resolve()))
    given = list(own.params.items())
    own.set_params(
        stamp=lambda wildcards: digest(
            {key: value(wildcards) if callable(value) else value for key, value in given}
        )
    )


for name, proxy in rules._rules.items():
    if proxy.rule.script:
        complete(name, proxy.rule)
hooks.install()

if workflow.is_main_process:
    if os.getenv("WORMSYM_BRIEF"):
        brief.install()
    # macOS's own libraries do not survive a fork.
    if sys.platform == "linux" and os.getenv("WORMSYM_FORK") != "0":
        hooks.fork_local_jobs()
    STATE = Path(".snakemake").resolve()
    clear_dead_run(STATE)
    hooks.after_locking(lambda paths: claim_locks(STATE, paths))
    hooks.after_planning(lambda dag: LEFT.extend(leftovers.advice(left_over(dag))))
    # Snakemake calls `onsuccess` only if a job ran, and this must be said after every run.
    atexit.register(lambda: sys.stderr.writelines(f"{line}\n" for line in LEFT + study.skipped()))
