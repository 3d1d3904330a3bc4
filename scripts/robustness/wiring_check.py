import pandas as pd

from wormsym.core._same_map import NO_SECOND_OPINION, is_same_map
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
    wiring = job.load("connectome", Connectome)
    second = second_wiring(job, wiring.names)
    if second is None:
        table = _not_checked("there is no second wiring of these neurons")
    elif is_same_map(wiring.combined(), second.combined()):
        table = _not_checked(NO_SECOND_OPINION)
    else:
        table = check_edits(support, circuit, connectome, second.chemical)
    if table.wiring_lacks[0]:
        logger.warning(
            "%s lacks these neurons of the circuit: %s", job.input.second[0], table.wiring_lacks[0]
        )
    job.save(job.output.check, table)
    job.write_table(job.output.table, table)
