from wormsym import store
from wormsym.repair.selection import Acceptance, summary_table
from wormsym.repair.survey import Significance, Survey
from wormsym.synchrony.consensus import Consensus
from wormsym.workflow.job import current_job

with current_job() as job:
    survey, significance = (
        store.load(job.input.survey, Survey),
        store.load(job.input.significance, Significance),
    )
    consensus = store.load(job.input.consensus, Consensus)
    summary = summary_table(survey, significance, consensus, Acceptance(**job.params.acceptance))
    job.save(job.output.summary, summary)
    job.write_table(job.output.table, summary)
