from wormsym.readers.networks import read_connectome
from wormsym.readers.options import ReadOptions
from wormsym.workflow.job import current_job

with current_job() as job:
    connectome = read_connectome(job.input.wiring, ReadOptions(**job.params.reading))
    combined = connectome.combined()
    summary = {
        "neurons": [len(combined)],
        "chemical_synapses": [connectome.chemical.adjacency.sum()],
        "gap_junctions": [connectome.gap.adjacency.sum() / 2],
        "edges": [combined.edge_count],
        "largest_out_strength": [combined.adjacency.sum(axis=1).max()],
    }
    job.save(job.output.connectome, connectome)
    job.write_table(job.output.summary, summary)
