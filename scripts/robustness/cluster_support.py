from wormsym import store
from wormsym.recording import Cohort
from wormsym.repair.selection import Acceptance, BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.robustness.cluster_support import Reanalysis, cluster_support
from wormsym.synchrony.analysis import ClusterSettings
from wormsym.synchrony.matrices import AnimalSynchrony
from wormsym.synchrony.metrics import streamed_synchrony
from wormsym.synchrony.preprocess import Preprocessing, preprocess_cohort
from wormsym.workflow.job import current_job

with current_job() as job:
    params, resampling = job.params, job.params.robustness["resampling"]
    cohort, animals = (
        store.load(job.input.cohort, Cohort),
        store.load(job.input.animals, AnimalSynchrony, stacks=True),
    )
    variants = {}
    for variant in params.robustness["variants"]:
        cleaned = preprocess_cohort(
            cohort, Preprocessing(**params.preprocessing | variant["preprocessing"])
        )
        variants[variant["name"]] = streamed_synchrony(
            cleaned, animals.metrics, params.min_overlap
        ).mean()
    reanalysis = Reanalysis(
        store.load(job.input.setup, RepairSetup),
        store.load(job.input.best, BestRepair).candidate,
        ClusterSettings(params.methods, resampling["louvain_runs"], params.cluster_counts),
        Acceptance(**params.acceptance),
        params.permutation["constraint"],
        params.permutation["count"],
        resampling["permutations"],
        params.seed,
    )
    support = cluster_support(
        reanalysis,
        animals,
        variants,
        resampling["bootstraps"],
        resampling["min_animals"],
        resampling["neurons"],
    )
    job.save(job.output.support, support)
    for name in ("pairs", "wins", "runs"):
        job.write_table(job.output[name], getattr(support, name))
    job.write_table(job.output.qualifying, support.qualifying())
