from wormsym.core.parameters import _SimulatedRun
from wormsym.io.files import write_text
from wormsym.io.tables import _run_table, format_tsv
from wormsym.steps._experiments import subject
from wormsym.steps._simulations import simulate
from wormsym.workflow._subject import wiring_and_neurons
from wormsym.workflow.job import current_job

with current_job() as job:
    simulated = subject(*wiring_and_neurons(job), job.settings)
    recording, findings = simulate(simulated, _SimulatedRun(**job.params.run), job.settings)
    job.save(job.output.recording, recording)
    write_text(job.output.table, format_tsv(*_run_table(recording)))
    job.write_table(job.output.findings, {"statement": findings})
