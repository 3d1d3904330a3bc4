# What every rule with a script has in common, said once.
import atexit
import contextlib

from wormsym._support.parts import clear_parts_below
from wormsym.io.files import write_bytes
from wormsym.workflow import hooks, leftovers, receipts
from wormsym.workflow._stamps import Stamp, digest
from wormsym.workflow.fingerprint import _ingredients
from wormsym.workflow.interruption import claim_locks, clear_dead_run
from wormsym.workflow.receipts import STAMP

# A rule may ask for more. Each retry doubles both.
RESOURCES = {"mem_mb": growing(600), "runtime": growing(5)}
ENVIRONMENT = ROOT / "envs" / "environment.yaml"
# Docker copies only from the folder that it builds in.
if "--containerize" in " ".join(sys.argv) and not ENVIRONMENT.is_relative_to(Path.cwd()):
    copy = Path(".snakemake", "wormsym-environment.yaml").absolute()
    write_bytes(copy, ENVIRONMENT.read_bytes())
    ENVIRONMENT = copy


def complete(name, definition):
    """Add the log, the environment, the resources, the origin, and the stamp of the settings and the code."""
    parts = "-".join(map("{{{}}}".format, re.findall(r"\{(\w*)", definition.output[0])))
    definition.log_modifier = definition.output_modifier
    if not definition.log:
        definition.set_log(
            f"results/logs/{name}/{parts}.log" if parts else f"results/logs/{name}.log"
        )
    definition.conda_env = definition.conda_env or str(ENVIRONMENT)
    overwritten = workflow.resource_settings._parsed_overwrite_resources.get(definition.name, {})
    asked = {*(definition.ruleinfo.resources or ((), {}))[1], *overwritten}
    definition.resources.update(
        {key: value for key, value in RESOURCES.items() if key not in asked}
    )
    # Whatever is made from a cohort says whether its data is real or simulated.
    if "cohort" in definition.wildcard_names and "origin" not in definition.params.keys():
        definition.set_params(origin=origin)
    code = _ingredients((RULES / definition.script).resolve())
    declared = list(definition.params.items())

    def stamp(wildcards):
        values = {key: value(wildcards) if callable(value) else value for key, value in declared}
        return Stamp.of(values, code)

    definition.set_params(code=digest(code), **{STAMP: stamp})


try:
    SCRIPTED = {name: proxy.rule for name, proxy in rules._rules.items() if proxy.rule.script}
    for name, definition in SCRIPTED.items():
        complete(name, definition)
except AttributeError as error:
    raise hooks.unsupported(error.name) from None

OUR_RULES = list(SCRIPTED.values())
REPORT_RULE = rules.report_page.rule

os.environ.update(WORMSYM_STUDY_FOLDER=os.getcwd())
hooks.install()

# A parent that changes one of our rules loads the module once more, which must not say everything twice.
is_loaded_again = workflow.modifier.rule_whitelist and any(map(is_ours, EARLIER_RULES))
if workflow.is_main_process and not is_loaded_again:
    if os.getenv("WORMSYM_BRIEF"):
        # Where Snakemake logs otherwise, its own messages are shown.
        with contextlib.suppress(ImportError, AttributeError):
            from wormsym.workflow import brief

            brief.install()
    # macOS's own libraries do not survive a fork.
    if sys.platform == "linux" and os.getenv("WORMSYM_FORK") != "0":
        hooks.fork_local_jobs()
    STATE = Path(".snakemake").resolve()
    clear_dead_run(STATE)
    if not workflow.output_settings.dryrun:
        clear_parts_below(results_root())
        clear_parts_below(receipts.FOLDER)
    hooks.after_locking(lambda paths: claim_locks(STATE, paths))
    hooks.after_planning(check_plan)
    hooks.after_planning(lambda dag: LEFT.extend(leftovers.advice(left_over(dag))))
    # Snakemake calls `onsuccess` only if a job ran, and this must be said after every run.
    atexit.register(lambda: sys.stderr.writelines(f"{line}\n" for line in LEFT + remarks()))
