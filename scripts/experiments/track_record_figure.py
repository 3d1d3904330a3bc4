from wormsym._experiments.results import TrackRecord
from wormsym.figures import style
from wormsym.figures._experiments import track_record_figure
from wormsym.workflow.job import current_job

with current_job() as job:
    style.save_all({"atlas": track_record_figure(job.load("record", TrackRecord))}, job.output)
