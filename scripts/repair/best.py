import pandas as pd

from wormsym.io.tables import edge_table, partition_table, write_graphml
from wormsym.repair.selection import best_repair
from wormsym.repair.setup import RepairSetup
from wormsym.repair.survey import Survey
from wormsym.workflow.job import current_job, logger

with current_job() as job:
    setup = job.load("setup", RepairSetup)
    survey = job.load("survey", Survey)
    best = best_repair(setup, survey, job.load("summary", pd.DataFrame))
    logger.info(best.verdict)
    verdict = {
        "partition": [best.candidate.name],
        "connectome": [best.candidate.connectome],
        "qualifies": [best.accepted],
        "verdict": [best.verdict],
    }
    job.save(job.output.best, best)
    job.write_table(job.output.verdict, verdict)
    job.write_table(job.output.fibers, partition_table({"fiber": best.fibers}))
    job.write_table(job.output.base, edge_table(best.base))
    job.write_table(job.output.edits, best.edit_table())
    job.write_table(job.output.network, edge_table(best.repaired))
    write_graphml(job.output.graphml, best.repaired, best.fibers, job.params.origin)
