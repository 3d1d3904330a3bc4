from wormsym import store
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import survey_repairs
from wormsym.synchrony.clusters import Clusterings
from wormsym.synchrony.consensus import Consensus
from wormsym.workflow.job import current_job

with current_job() as job:
    partitions = store.load(job.input.consensus, Consensus).partitions()
    partitions |= store.load(job.input.partitions, Clusterings).partitions()
    survey = survey_repairs(
        store.load(job.input.setup, RepairSetup), partitions, **job.params.survey
    )
    job.save(job.output.survey, survey)
    job.write_table(job.output.table, survey.repairs)
