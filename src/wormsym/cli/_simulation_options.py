"""The flags of `simulate` and `sweep`."""

from collections.abc import Callable
from functools import partial

from wormsym.cli._options import _experiment_options, _label_options, _list_option, _setting_option
from wormsym.core.parameters import _ModelRun, _SimulatedRun, _SweepSettings


def _neuron_model_options(option: Callable[..., object]) -> None:
    _setting_option(option, _ModelRun, "synapse")
    _list_option(option, "--remove", "NAME", "the neurons or classes to remove")
    _list_option(option, "--inhibitory", "NAME", "neurons or classes whose synapses inhibit")
    _experiment_options(option)


def simulate_options(option: Callable[..., object]) -> None:
    _list_option(option, "--drive", "NAME=PA", "a constant current into a neuron or class")
    _list_option(option, "--pulse", "NAME=PA,START,LENGTH", "a pulse, with its times in seconds")
    _list_option(option, "--sine", "NAME=PA,HZ", "a sine with this amplitude and frequency")
    number = partial(_setting_option, option, _SimulatedRun, type=float)
    number("duration_s", "--duration", dest="duration_s", metavar="SECONDS")
    number("sample_s", "--sample", dest="sample_s", metavar="SECONDS")
    number("noise_pa", "--noise", dest="noise_pa", metavar="PA")
    number("weight_noise", metavar="SD")
    number("perturb_mv", "--perturb", dest="perturb_mv", metavar="MV")
    _setting_option(option, _SimulatedRun, "start")
    _neuron_model_options(option)


def sweep_options(option: Callable[..., object]) -> None:
    _list_option(option, "--drive", "NAME", "the neurons or classes to drive (default all)")
    setting = partial(_setting_option, option, _SweepSettings)
    setting("over")
    setting("start", type=float, metavar="VALUE")
    setting("up_to", type=float, metavar="VALUE")
    setting("steps", type=int, metavar="N")
    setting("drive_pa", "--at", dest="drive_pa", type=float, metavar="PA")
    setting("coloring", metavar="FILE")
    _label_options(option)
    setting("near", type=int, metavar="K")
    setting("duration_s", "--duration", dest="duration_s", type=float, metavar="SECONDS")
    setting("perturb_mv", "--perturb", dest="perturb_mv", type=float, metavar="MV")
    setting("repeats", type=int, metavar="N")
    option("--each-fiber", action="store_true", help="print the synchrony of each fiber instead")
    _neuron_model_options(option)
