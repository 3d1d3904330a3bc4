"""`wormsym score`."""

from argparse import Namespace

from wormsym._support.mappings import laid_over
from wormsym.api._experiments import score
from wormsym.cli._experiment import check_figure, experiment_config, reported
from wormsym.io.options import TEXT_OPTIONS


def run(args: Namespace) -> str:
    check_figure(args)
    reading = {name: getattr(args, name) for name in TEXT_OPTIONS if getattr(args, name)}
    config = laid_over(experiment_config(args), {"reading": reading})
    record = score(args.table, args.network, threshold=args.threshold, config=config)
    return reported(record, args, "simulated" if args.simulated else None)
