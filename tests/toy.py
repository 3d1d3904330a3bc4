"""A tiny study with awkward names and no worm in it. tests/data/format-1.zip came from it."""

import csv

import yaml

HUBS = ["hub 1", "=hub(2)"]
CELLS = ["$a$", "<b>", "c/d", "{e}", "f'g", "007", "Zoë", "x;y", "p"]
NAMES = HUBS + CELLS


def write_study(folder):
    """Write the wiring, the neuron table and a config for every stage; return the config's path."""
    first, second = HUBS
    edges = [(first, name, "chemical", 2) for name in CELLS[:6]] + [
        (second, name, "chemical", 1) for name in CELLS[3:]
    ]
    edges += [
        (first, second, "chemical", 1),
        (second, first, "chemical", 1),
        (CELLS[0], first, "chemical", 1),
    ]
    edges += [(CELLS[k], CELLS[k + 1], "electrical", 9) for k in (0, 1, 3, 4, 6, 7)]
    tables = {
        "my wiring.csv": [("pre", "post", "type", "count"), *edges],
        "neurons.csv": [("neuron", "position"), *((name, k / 10) for k, name in enumerate(NAMES))],
    }
    for name, rows in tables.items():
        with open(folder / name, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    fibers = [HUBS, CELLS[:3], CELLS[3:6]]
    config = {
        "recordings": None,
        "connectome": "my wiring.csv",
        "neurons": "neurons.csv",
        "circuit": {"neurons": "all", "fixed": [{"name": "hubs", "neurons": HUBS}]},
        "planted": {"fibers": 3, "imaging": {"animals": 3, "frames": 100}},
        "consensus": {"cluster_counts": [2, 3]},
        "locomotion": [
            {
                "name": "toy",
                "kind": "chemical",
                "fibers": fibers,
                "driven": [HUBS],
                "stimuli": [{"neurons": HUBS, "frequency_hz": 2}],
            }
        ],
        "simulation": {
            "runs": [{"name": "mine", "drive": {second: 0.1}, "duration_s": 0.2}],
            "sweeps": [{"name": "mine", "drive": HUBS, "steps": 2}],
        },
        "flow": {"times": {"start": 0.5, "stop": 4}},
        "dynamics": {
            "touch": {"neurons": [first], "drive_pa": 0.1, "duration_s": 2},
            "mode_neurons": CELLS,
            "impulse": {"window_s": 0.003},
            "wave": {"dorsal": CELLS[:2], "ventral": CELLS[2:4]},
            "circuit": {"sensory": [first], "inter": [second], "motor": CELLS},
        },
    }
    (folder / "toy.yaml").write_text(yaml.safe_dump(config))
    return folder / "toy.yaml"
