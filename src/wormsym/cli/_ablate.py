"""`wormsym ablate`."""

from argparse import Namespace

from wormsym.api._experiments import ablate
from wormsym.cli._config import written_config
from wormsym.cli._experiment import reported, wiring


def run(args: Namespace) -> str:
    removals = ablate(
        wiring(args),
        args.stimulate,
        args.read,
        args.size,
        args.each,
        args.model,
        top=args.top,
        time=args.time,
        check=args.check,
        second=args.second,
        neuron_table=args.neurons,
        config=written_config(args),
    )
    return reported(removals, args)
