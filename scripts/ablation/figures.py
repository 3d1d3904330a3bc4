import pandas as pd

from wormsym.figures import ablation, style
from wormsym.flow.outliers import Singles
from wormsym.flow.stability import Communities
from wormsym.flow.synergy import Pairs
from wormsym.workflow.job import current_job

with current_job() as job:
    neurons = job.load("neurons", pd.DataFrame)
    singles = job.load("singles", Singles)
    drawn = {
        "robustness": ablation.robustness_figure(singles, job.load("communities", Communities)),
        "variation": ablation.variation_figure(singles, neurons),
        "pairs": ablation.pairs_figure(job.load("pairs", Pairs), neurons),
        "centrality": ablation.centrality_figure(singles, neurons),
    }
    style.save_all(drawn, job.output)
