"""`wormsym clusters`."""

from argparse import Namespace

from wormsym._support.notes import Notes
from wormsym.api._activity import consensus_clusters
from wormsym.api._inputs import COHORT, as_settings
from wormsym.cli._config import recording_files, written_config
from wormsym.cli._printing import columns_text
from wormsym.io.recordings.reading import read_cohort


def run(args: Namespace) -> str:
    config = written_config(args)
    files = recording_files(args.recording, args, as_settings(config).reading)
    cohort = read_cohort(COHORT, [(path, options, None) for path, options in files], Notes())
    consensus = consensus_clusters(cohort, config=config)
    return columns_text(consensus.to_frame(), "simulated" if cohort.simulated else None)
