"""The web application, with everything loaded before the web server forks."""

import gc
import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "teambuilder.settings")
application = get_wsgi_application()
# Each process's first visitor would otherwise wait for these.
import_module(settings.ROOT_URLCONF)
import_module("teambuilder.celery")
# The collector would write to what is loaded so far, and each process would then need its own copy.
gc.freeze()
