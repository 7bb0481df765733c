"""Gunicorn reads this module's names as its settings."""

import logging

from teambuilder.operations.logs import Formatter

wsgi_app = "teambuilder.wsgi"
preload_app = True
threads = 8
# Longer than a proxy keeps an idle connection, so that neither sends on one that the other has just closed.
keepalive = 130
timeout = 120
graceful_timeout = 10
loglevel = "warning"
control_socket_disable = True


def on_starting(_server: object) -> None:
    for handler in logging.getLogger("gunicorn.error").handlers:
        handler.setFormatter(Formatter())
