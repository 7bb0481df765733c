"""Mail, queued in the database and sent by the worker."""
