# Find the library, and with it the rules that belong to it.
import os
import re
import shlex
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod
from snakemake.sourcecache import LocalSourceFile

if isinstance(workflow.current_basedir, LocalSourceFile):
    ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]
else:
    # Loaded by URL. Python cannot import from there, so the same version must be installed.
    text = Path(workflow.source_path("../../src/wormsym/version.py")).read_text()
    wanted = re.search(r'"(.*)"', text)[1]
    try:
        from wormsym import __version__ as installed
        from wormsym.io.files import PIPELINE as ROOT
    except ImportError:
        installed = None
    if installed != wanted:
        raise WorkflowError(
            f"this module needs wormsym {wanted} in Snakemake's environment, which has "
            f"{installed or 'none'}; run `pip install git+REPOSITORY@TAG` with the module's address"
        )
RULES = ROOT / "workflow" / "rules"

# A checkout runs its own library, whichever wormsym is installed.
if (ROOT / "src" / "wormsym").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    inherited = [path for path in [os.getenv("PYTHONPATH")] if path]
    os.environ.update(PYTHONPATH=os.pathsep.join([str(ROOT / "src"), *inherited]))
    # Snakemake clears PYTHONPATH for a conda environment.
    if DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method:
        quoted = shlex.quote(str(ROOT / "src")).replace("{", "{{").replace("}", "}}")
        shell.prefix(f"set -euo pipefail; export PYTHONPATH={quoted}; ")

# The profiles ask for a job's state with this Python. Results and inputs are never written in place.
os.environ.update(WORMSYM_PYTHON=sys.executable)
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
# Arrow, which pandas imports, would otherwise start a thread of its own in every job.
os.environ.setdefault("JE_ARROW_MALLOC_CONF", "background_thread:false")
