"""`wormsym simulate`."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from wormsym._support.errors import InputError
from wormsym.api._simulations import simulate
from wormsym.cli._config import written_config
from wormsym.cli._experiment import wiring
from wormsym.cli._printing import table_text
from wormsym.io.tables import _run_table


def _currents(entries: Sequence[str], flag: str, form: str) -> dict[str, list[float]]:
    """Read entries such as `AVA=1,2`, with as many numbers as the form has."""
    currents = {}
    for entry in entries:
        name, _, text = entry.rpartition("=")
        try:
            numbers = [float(part) for part in text.split(",")]
        except ValueError:
            numbers = []
        if not name or len(numbers) != len(form.split(",")):
            raise InputError(f"{flag} takes NAME={form}, not {entry!r}")
        if name in currents:
            raise InputError(f"{flag} names {name} twice")
        currents[name] = numbers
    return currents


def run(args: Namespace) -> str:
    drive = {name: size for name, (size,) in _currents(args.drive, "--drive", "PA").items()}
    pulse = _currents(args.pulse, "--pulse", "PA,START,LENGTH")
    sine = _currents(args.sine, "--sine", "PA,HZ")
    recording = simulate(
        wiring(args),
        drive,
        args.remove,
        args.duration_s,
        args.synapse,
        pulse=pulse,
        sine=sine,
        inhibitory=args.inhibitory,
        noise_pa=args.noise_pa,
        weight_noise=args.weight_noise,
        perturb_mv=args.perturb_mv,
        start=args.start,
        sample_s=args.sample_s,
        neuron_table=args.neurons,
        config=written_config(args),
    )
    if args.figure:
        from wormsym.figures import _runs, style

        style.save(_runs.run_figure(recording), [Path(args.figure)], "simulated")
    return table_text(_run_table(recording))
