"""`wormsym run`."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from wormsym.files import PIPELINE


def run(args: Namespace) -> str:
    """Become snakemake, with the packaged workflow and this environment's programs first."""
    os.environ["PATH"] = os.pathsep.join(
        [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    )
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(PIPELINE / "Snakefile")]
    os.execv(sys.executable, [*command, *args.snakemake])
