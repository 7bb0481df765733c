from teambuilder.celery import app
from teambuilder.jobs.execution import execute


@app.task(name="jobs.execute")
def execute_job(job_id: str) -> None:
    execute(job_id)
