"""Work for the Celery worker. The database row, not the broker's message, is the truth."""
