"""`wormsym score`."""

from argparse import Namespace

from wormsym.api._experiments import score
from wormsym.cli._config import written_config
from wormsym.cli._experiment import reported


def run(args: Namespace) -> str:
    config = written_config(args)
    record = score(
        args.table, args.network, threshold=args.threshold, neuron_table=args.neurons, config=config
    )
    return reported(record, args, "simulated" if args.simulated else None)
