"""`wormsym score`."""

from argparse import Namespace

from wormsym._support.mappings import laid_over
from wormsym.api._experiments import score
from wormsym.cli._config import written_config
from wormsym.cli._experiment import reported, wiring
from wormsym.io.options import TEXT_OPTIONS, ReadOptions


def run(args: Namespace) -> str:
    reading = {name: getattr(args, name) for name in TEXT_OPTIONS if getattr(args, name)}
    config = laid_over(written_config(args), {"reading": reading})
    network = args.network and wiring(args, ReadOptions())
    record = score(
        args.table, network, threshold=args.threshold, neuron_table=args.neurons, config=config
    )
    return reported(record, args, "simulated" if args.simulated else None)
