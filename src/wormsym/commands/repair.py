"""`wormsym repair`."""

import json
import math
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from wormsym.arrays import positions, stream
from wormsym.compiled import interpreted
from wormsym.network import Network
from wormsym.readers.colorings import read_coloring, read_edges
from wormsym.readers.names import canonical
from wormsym.readers.networks import read_network
from wormsym.readers.options import ReadOptions
from wormsym.repair.permutation import Shuffles, permutation_test
from wormsym.repair.problem import Repair, Rules
from wormsym.repair.solve import repair

FEW_NEURONS = 50


def _number(value: float | None) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return int(value) if float(value).is_integer() else value


def read_rules(args: Namespace, names: Sequence[str], options: ReadOptions) -> Rules:
    prohibited, protected = (
        read_edges(path, names, options) if path else frozenset()
        for path in (args.prohibited, args.protected)
    )
    return Rules(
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


def describe(result: Repair, rules: Rules) -> dict[str, Any]:
    return {
        "status": result.status,
        "constraint": rules.constraint,
        "cost": _number(result.cost),
        "bound": _number(result.bound),
        "edits": result.edits,
        "weighted_cost": _number(result.weighted_cost),
        "added": result.added,
        "removed": result.removed,
    }


def format_json(answer: dict[str, Any]) -> str:
    lines = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in answer.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def run(args: Namespace) -> str:
    options = ReadOptions.among(vars(args))
    network = read_network(args.network, options, undirected=args.undirected)
    coloring = read_coloring(args.coloring, network.names, options.for_text())
    network = Network.from_edges(network.edges(), coloring.names)
    fixed = [canonical(name) for name in args.fixed]
    positions(network.names, fixed, f"{args.network}, but in --fixed")
    rules = read_rules(args, network.names, options.for_text())
    with interpreted(len(network) <= FEW_NEURONS and not args.permutations):
        result = repair(network, coloring, rules)
    answer = describe(result, rules)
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
    return format_json(answer)
