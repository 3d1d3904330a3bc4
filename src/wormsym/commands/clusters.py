"""`wormsym clusters`."""

from argparse import Namespace

from wormsym.api.activity import consensus_clusters
from wormsym.api.inputs import as_cohort
from wormsym.readers.options import ReadOptions
from wormsym.tables import format_columns, partition_table


def run(args: Namespace) -> str:
    cohort = as_cohort(args.recording, options=ReadOptions.among(vars(args)))
    return format_columns(
        partition_table(consensus_clusters(cohort, config={"seed": args.seed}).partitions())
    )
