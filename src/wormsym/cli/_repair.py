"""`wormsym repair`."""

import json
import math
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from wormsym._support.names import Roster
from wormsym.cli._figure import draw
from wormsym.io.annotations.colorings import read_coloring, read_edges
from wormsym.io.networks.reading import read_network
from wormsym.io.options import ReadOptions
from wormsym.repair.problem import Repair, Rules
from wormsym.steps import single


def _number(value: float | None) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return int(value) if float(value).is_integer() else value


def read_rules(args: Namespace, names: Sequence[str], options: ReadOptions) -> Rules:
    def edges(path: str | None) -> frozenset[tuple[str, str]]:
        return read_edges(path, names, options) if path else frozenset()

    return Rules(
        constraint=args.constraint,
        remove_cost=args.remove_cost,
        add_cost=args.add_cost,
        prohibited=edges(args.prohibited),
        protected=edges(args.protected),
        mode=args.mode,
        require_input=not args.allow_no_input,
        undirected=args.undirected,
        solver=args.solver,
        time_limit_s=args.time_limit,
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
    network = read_network(args.network, options)
    coloring = read_coloring(args.coloring, network.names, options.for_text())
    fixed = Roster(coloring.names).members(args.fixed, f"{args.network}, but in --fixed")
    rules = read_rules(args, coloring.names, options.for_text())
    result = single._tested_repair(
        network, coloring, rules, args.test_constraint, fixed, args.permutations, args.seed
    )
    answer = describe(result, rules)
    if args.permutations:
        answer["p_value"] = result.p_value
    if result.test:
        answer |= {
            "p_interval": result.p_interval,
            "permutations": args.permutations,
            "test_constraint": single.rules_of_test(rules, args.test_constraint).constraint,
            "test_cost": _number(result.test.observed),
            "unproved_shuffles": result.test.unproved,
        }
    if result.network is not None:
        draw(result, len(result.network), args)
    return format_json(answer)
