import gc
import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "teambuilder.settings")
application = get_wsgi_application()
# Django would leave this to each process's first visitor.
import_module(settings.ROOT_URLCONF)
# A page about a large class makes a million objects, and by default Python stops to search for cycles after every 700.
gc.freeze()
gc.set_threshold(100_000)
