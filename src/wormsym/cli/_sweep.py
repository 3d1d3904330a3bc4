"""`wormsym sweep`."""

import re
from argparse import Namespace
from pathlib import Path

from wormsym._support._terminal import tell
from wormsym._support.errors import InputError
from wormsym.api._simulations import sweep
from wormsym.cli._config import written_config
from wormsym.cli._experiment import wiring
from wormsym.cli._printing import columns_text
from wormsym.io.annotations.colorings import read_coloring
from wormsym.io.options import ReadOptions
from wormsym.steps._simulations import without_warnings


def run(args: Namespace) -> str:
    network = wiring(args)
    for entry in args.drive:
        if re.fullmatch(r".+=-?[\d.]+", entry) and entry not in network.names:
            raise InputError(
                f"--drive takes names alone, not {entry!r}; --up-to or --at gives the current"
            )
    coloring = None
    if args.coloring:
        options = ReadOptions.among(vars(args)).for_text()
        coloring = read_coloring(args.coloring, network.names, options, partial=True)
    result = sweep(
        network,
        args.drive,
        args.synapse,
        up_to=args.up_to,
        start=args.start,
        steps=args.steps,
        over=args.over,
        drive_pa=args.drive_pa,
        coloring=coloring,
        near=args.near,
        remove=args.remove,
        inhibitory=args.inhibitory,
        duration_s=args.duration_s,
        perturb_mv=args.perturb_mv,
        repeats=args.repeats,
        threads=args.threads,
        neuron_table=args.neurons,
        config=written_config(args),
    )
    tell(*without_warnings(result.findings))
    if args.figure:
        from wormsym.figures import _sweeps, style

        style.save(_sweeps.sweep_figure(result), [Path(args.figure)], "simulated")
    return columns_text(result.by_fiber if args.each_fiber else result.table, "simulated")
