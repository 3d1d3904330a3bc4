import pandas as pd

from wormsym import store
from wormsym.figures import ablation, style
from wormsym.flow.outliers import Singles
from wormsym.flow.stability import Communities
from wormsym.flow.synergy import Pairs
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons, singles = (
        store.load(job.input.neurons, pd.DataFrame),
        store.load(job.input.singles, Singles),
    )
    drawn = {
        "robustness": ablation.robustness_figure(
            singles, store.load(job.input.communities, Communities)
        ),
        "variation": ablation.variation_figure(singles, neurons),
        "pairs": ablation.pairs_figure(store.load(job.input.pairs, Pairs), neurons),
        "centrality": ablation.centrality_figure(singles, neurons),
    }
    style.save_all(drawn, job.output)
