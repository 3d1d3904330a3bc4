"""`wormsym repair`."""

import json
import math
from argparse import Namespace
from dataclasses import replace
from typing import Any

from wormsym.arrays import positions, stream
from wormsym.network import Network
from wormsym.readers.colorings import read_coloring, read_edges
from wormsym.readers.names import canonical
from wormsym.readers.networks import read_network
from wormsym.readers.options import ReadOptions
from wormsym.repair.permutation import Shuffles, permutation_test
from wormsym.repair.problem import Rules
from wormsym.repair.solve import repair


def _number(value: float | None) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return int(value) if float(value).is_integer() else value


def run(args: Namespace) -> str:
    options = ReadOptions.among(vars(args))
    network, options = (
        read_network(args.network, options, undirected=args.undirected),
        options.for_text(),
    )
    coloring = read_coloring(args.coloring, network.names, options)
    network = Network.from_edges(network.edges(), coloring.names)
    fixed = [canonical(name) for name in args.fixed]
    positions(network.names, fixed, f"{args.network}, but in --fixed")
    prohibited, protected = (
        read_edges(path, network.names, options) if path else frozenset()
        for path in (args.prohibited, args.protected)
    )
    rules = Rules(
        args.constraint,
        args.remove_cost,
        args.add_cost,
        prohibited,
        protected,
        args.mode,
        not args.allow_no_input,
        args.undirected,
        args.solver,
        args.time_limit,
    )
    result = repair(network, coloring, rules)
    answer: dict[str, Any] = {
        "status": result.status,
        "constraint": rules.constraint,
        "cost": _number(result.cost),
        "bound": _number(result.bound),
        "edits": result.edits,
        "weighted_cost": _number(result.weighted_cost),
        "added": result.added,
        "removed": result.removed,
    }
    if args.permutations and result.network is None:
        answer["p_value"] = None
    elif args.permutations:
        level = args.test_constraint or rules.constraint.replace("minimal", "distinct")
        moving = [name for name in network.names if name not in fixed]
        shuffles = Shuffles.draw(moving, args.permutations, stream(args.seed, "permutations"))
        test = permutation_test(network, coloring, replace(rules, constraint=level), shuffles)
        answer |= {
            "p_value": test.p_value,
            "p_interval": test.interval(),
            "permutations": args.permutations,
            "test_constraint": level,
            "test_cost": _number(test.observed),
            "unproved_shuffles": test.unproved,
        }
    lines = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in answer.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
