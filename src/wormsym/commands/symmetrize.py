"""`wormsym symmetrize`."""

from argparse import Namespace

from wormsym.commands.repair import describe, format_json, read_rules
from wormsym.network import Network
from wormsym.readers.colorings import read_coloring
from wormsym.readers.networks import read_network
from wormsym.readers.options import ReadOptions
from wormsym.search.symmetrize import symmetrize


def run(args: Namespace) -> str:
    options = ReadOptions.among(vars(args))
    network = read_network(args.network, options, undirected=args.undirected)
    options, start, together = options.for_text(), None, None
    if args.start:
        start = read_coloring(args.start, network.names, options)
        network = Network.from_edges(network.edges(), start.names)
    if args.together:
        together = read_coloring(args.together, network.names, options, partial=True)
    rules = read_rules(args, network.names, options)
    search = {"seed": args.seed, "effort": args.effort, "slack": args.near_best}
    result = symmetrize(network, args.colors, rules, together=together, start=start, **search)
    coloring = result.coloring
    answer = describe(result, rules) | {
        "coloring": coloring
        and dict(zip(coloring.names, (coloring.labels + 1).tolist(), strict=True))
    }
    if result.near_best is not None:
        shares = result.pair_shares().query("share > 0")[["first", "second", "share"]]
        answer |= {
            "near_best": len(result.near_best),
            "shared": shares.round(4).to_numpy().tolist(),
        }
    return format_json(answer)
