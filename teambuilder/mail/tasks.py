from teambuilder.celery import app
from teambuilder.mail.delivery import deliver


@app.task(name="mail.deliver")
def deliver_mail(row_id: str) -> None:
    deliver(int(row_id))
