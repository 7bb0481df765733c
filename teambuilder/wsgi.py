import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "teambuilder.settings")
application = get_wsgi_application()
# Django would leave this to each process's first visitor.
import_module(settings.ROOT_URLCONF)
