import pandas as pd

from wormsym.core.network import Connectome
from wormsym.repair.selection import BestRepair
from wormsym.repair.setup import RepairSetup
from wormsym.robustness.wiring_check import _not_checked, check_edits
from wormsym.workflow._second import second_wiring
from wormsym.workflow.job import current_job, logger

with current_job() as job:
    circuit = job.load("setup", RepairSetup).circuit
    support = job.load("support", pd.DataFrame)
    connectome = job.load("best", BestRepair).candidate.connectome
    if second := second_wiring(job, job.load("connectome", Connectome).names):
        table = check_edits(support, circuit, connectome, second.chemical)
    else:
        table = _not_checked()
    if table.wiring_lacks[0]:
        logger.warning(
            "%s lacks these neurons of the circuit: %s", job.input.second[0], table.wiring_lacks[0]
        )
    job.save(job.output.check, table)
    job.write_table(job.output.table, table)
