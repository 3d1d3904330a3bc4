"""`wormsym stimulate`."""

from argparse import Namespace

from wormsym._support.errors import InputError
from wormsym.api._experiments import stimulate
from wormsym.cli._config import written_config
from wormsym.cli._experiment import reported, wiring
from wormsym.io.annotations._responses import STRAINS


def run(args: Namespace) -> str:
    if args.strain and not args.atlas:
        raise InputError("--strain goes with --atlas")
    responses = stimulate(
        wiring(args),
        args.stimulated,
        args.remove,
        args.model,
        read=args.read,
        cut=args.cut,
        gap_junctions=not args.no_gap_junctions,
        atlas=args.atlas,
        strain=args.strain or STRAINS[0],
        neuron_table=args.neurons,
        config=written_config(args),
    )
    return reported(responses, args)
