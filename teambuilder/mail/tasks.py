from teambuilder.celery import app
from teambuilder.mail.delivery import deliver_due


@app.task(name="mail.deliver")
def deliver_mail(_row_id: str) -> None:
    """The queue decides what goes next, whichever row a message from release 1.0.0 names."""
    deliver_due()
