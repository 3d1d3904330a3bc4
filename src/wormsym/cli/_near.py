"""`wormsym fibers --near`."""

import logging
from argparse import Namespace

from wormsym._support.errors import InputError
from wormsym.cli._figure import draw
from wormsym.cli._folders import checks_folder
from wormsym.cli._printing import columns_text
from wormsym.core.network import Network
from wormsym.core.parameters import NearSettings
from wormsym.io.annotations.colorings import read_colors
from wormsym.io.files import write_text
from wormsym.io.networks.reading import _read_further
from wormsym.io.options import ReadOptions
from wormsym.io.tables import format_columns
from wormsym.steps import near_fibers
from wormsym.symmetry.near.fibers import NearFibers


def _checked(network: Network, near: NearSettings, args: Namespace) -> NearFibers:
    from wormsym.figures import style

    second = _read_further(args.second, args.undirected).combined() if args.second else None
    checks_folder(args).check()
    checks = near_fibers.checked(network, second, near, args.seed)
    figure = checks.plot()
    with checks_folder(args).replacing() as folder:
        for name, table in checks.tables().items():
            write_text(folder / f"{name}.tsv", format_columns(table))
        style.save(figure, [folder / f"near-fibers.{ending}" for ending in ("png", "svg")])
    logging.getLogger("wormsym").info("the curve suggests %d groups", checks.suggested)
    return checks.fibers


def near_table(network: Network, options: ReadOptions, args: Namespace) -> str:
    near = NearSettings(args.near, args.by or NearSettings.by, not args.chemical_only)
    if args.known and args.checks:
        raise InputError(
            "--checks is for the groups that the wiring alone gives; leave out --known"
        )
    if args.checks:
        fibers = _checked(network, near, args)
    else:
        known = (
            read_colors(args.known, network.names, options.for_text(), partial=True)
            if args.known
            else None
        )
        fibers = near_fibers.find(network, near, args.seed, known)
    logging.getLogger("wormsym").info(
        "%d near fibers, imbalance %s", fibers.count, f"{fibers.imbalance:z.4f}"
    )
    draw(fibers, len(network), args)
    return columns_text(fibers.columns())
