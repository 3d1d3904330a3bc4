from wormsym.readers.networks import read_connectome
from wormsym.readers.options import ReadOptions
from wormsym.workflow.job import current_job

with current_job() as job:
    connectome = read_connectome(job.input.wiring, ReadOptions(**job.params.reading))
    combined = connectome.combined()
    chemical, gap = connectome.chemical.edge_count, connectome.gap.edge_count
    summary = {
        "neurons": [len(combined)],
        "chemical_synapses": [connectome.chemical.adjacency.sum()],
        "gap_junctions": [connectome.gap.adjacency.sum() / 2],
        "edges": [combined.edge_count],
        "largest_out_strength": [combined.adjacency.sum(axis=1).max()],
        "edges_gap_only": [combined.edge_count - chemical],
        "edges_chemical_only": [combined.edge_count - gap],
        "edges_both": [chemical + gap - combined.edge_count],
    }
    job.save(job.output.connectome, connectome)
    job.write_table(job.output.summary, summary)
