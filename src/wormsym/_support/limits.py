"""Size limits, checked before anything large is allocated."""

from wormsym._support.errors import InputError

TEXT_FILE_BYTES = 500_000_000
BINARY_FILE_BYTES = 8_000_000_000
UNPACKED_BYTES = 500_000_000
TABLE_CELLS = 100_000_000
FRAMES = 1_000_000
RECORDING_VALUES = 500_000_000
SYNCHRONY_VALUES = 1_000_000_000
DENSE_NEURONS = 5_000
SPARSE_NEURONS = 5_000_000
PREDICTED_WIRING = 1_000
COLORS = 400
PREDICTED_PAIRS = 500_000
CLIQUE_STEPS = 20_000_000
SCANNED_SETS = 20_000_000
LISTED_SETS = 5_000_000
CHECKED_EDGES = 50_000_000
# Sets that are solved one by one, times the network's neurons and edges.
SOLVED_CONNECTIONS = 12_000_000_000
# Sets whose communities are found anew, and those times the network's pairs of neurons.
RESCANNED_SETS = 50_000
RESCANNED_PAIRS = 5_000_000_000
# As text, this many voltages still fit within the limit of a text file.
_SIMULATED_VALUES = 30_000_000
# Each value of a sweep takes all eigenvalues of a dense matrix, with up to twice this many rows.
_SWEPT_NEURONS = 2_000
# Near fibers that need no search. Their mean profiles are still a dense matrix.
_EXACT_NEAR_FIBERS = 10_000
# Shuffles, Louvain runs and other draws, which are held together with a value for each neuron.
_DRAWS = 10_000_000
_DRAWN_VALUES = 100_000_000
# Repeats of a whole analysis or simulation, and the values of a range.
_TRIALS = 100_000
# Every two Markov times are compared.
_MARKOV_TIMES = 10_000


def check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{what}: {count:,} is above the limit of {limit:,}")


def check_recording(frames: int, neurons: int, source: str) -> None:
    check(frames, FRAMES, f"{source}: frames")
    check(neurons, DENSE_NEURONS, f"{source}: neurons")
    check(frames * neurons, RECORDING_VALUES, f"{source}: frames times neurons")


def _check_synchrony(animals: int, metrics: int, neurons: int, source: str) -> None:
    check(neurons, DENSE_NEURONS, f"{source}: neurons of all animals together")
    what = f"{source}: animals times metrics times neurons squared"
    check(animals * metrics * neurons**2, SYNCHRONY_VALUES, what)


def _check_draws(count: int, neurons: int, what: str) -> None:
    check(count, _DRAWS, what)
    most = _DRAWN_VALUES // max(neurons, 1)
    check(count, most, f"{what} for {neurons:,} neurons")
