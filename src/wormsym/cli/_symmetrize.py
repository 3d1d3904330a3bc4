"""`wormsym symmetrize`."""

from argparse import Namespace

from wormsym.cli._figure import draw
from wormsym.cli._repair import describe, format_json, read_rules
from wormsym.io.annotations.colorings import read_coloring
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.steps import single


def run(args: Namespace) -> str:
    options = ReadOptions.among(vars(args))
    network = read_network(args.network, options)
    options = options.for_text()
    start = args.start and read_coloring(args.start, network.names, options)
    names = (start or network).names
    together = args.together and read_coloring(args.together, names, options, partial=True)
    rules = read_rules(args, names, options)
    result = single.symmetrize(
        network, args.colors, rules, together, start, args.seed, args.effort, args.near_best
    )
    answer = describe(result, rules)
    answer["coloring"] = None
    if result.coloring:
        colors = (result.coloring.labels + 1).tolist()
        answer["coloring"] = dict(zip(result.coloring.names, colors, strict=True))
    if result.near_best is not None:
        shares = result.shared.query("share > 0")[["first", "second", "share"]]
        answer["near_best"] = len(result.near_best)
        answer["shared"] = shares.round(4).to_numpy().tolist()
    if result.network is not None:
        draw(result, len(result.network), args)
    return format_json(answer)
