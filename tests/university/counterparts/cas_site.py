"""Runs django-cas-server on loopback, in its own environment. Arguments: the port, and our address."""

import re
import sys

import django
from django.conf import settings
from django.core.management import call_command
from django.urls import include, path

port, site = sys.argv[1:]
FROM_THE_WEB = ["bootstrap3_css", "bootstrap3_js", "bootstrap4_css", "bootstrap4_js", "html5shiv", "respond", "jquery"]
settings.configure(
    SECRET_KEY="for tests",
    ALLOWED_HOSTS=["localhost"],
    ROOT_URLCONF=__name__,
    STATIC_URL="/static/",
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "cas.sqlite3"}},
    INSTALLED_APPS=[
        *(f"django.contrib.{app}" for app in ("auth", "contenttypes", "sessions", "messages")),
        "cas_server",
    ],
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.contrib.messages.middleware.MessageMiddleware",
    ],
    TEMPLATES=[{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}],
    CAS_NEW_VERSION_HTML_WARNING=False,
    CAS_NEW_VERSION_EMAIL_WARNING=False,
    CAS_COMPONENT_URLS=dict.fromkeys(FROM_THE_WEB, "data:,"),
    CAS_AUTH_CLASS="cas_server.auth.DjangoAuthUser",
    PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
)
django.setup()
urlpatterns = [path("cas/", include("cas_server.urls", namespace="cas_server"))]


def main():
    from cas_server.models import ServicePattern
    from django.contrib.auth.models import User

    call_command("migrate", verbosity=0)
    for name, email in {"20260002": "", "ada": "ada@uni.example", "tess": "tess@elsewhere.example"}.items():
        User.objects.create_user(name, email, "password")
    service = ServicePattern.objects.create(name="Teambuilder", pattern=f"^{re.escape(site)}/sso/cas/")
    service.attributs.create(name="email")
    call_command("runserver", f"127.0.0.1:{port}", use_reloader=False, skip_checks=True)


main()
