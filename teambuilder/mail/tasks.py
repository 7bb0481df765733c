from teambuilder.celery import app
from teambuilder.mail.delivery import deliver_due


@app.task(name="mail.deliver")
def deliver_mail(_row_id: str) -> None:
    """Sends whatever is due. The argument is ignored; messages from release 1.0.0 name a row in it."""
    deliver_due()
