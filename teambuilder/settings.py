"""One settings file for every installation; the environment holds what differs."""

import os
from typing import Any

import environ
from csp.constants import NONE, SELF

from teambuilder import folders
from teambuilder.mail.configuration import smtp_settings

env = environ.Env()

PACKAGE_DIR = folders.PACKAGE_DIR
ASSET_DIR = folders.ASSET_DIR
DATA_DIR = folders.data_dir()

SECRET_KEY = env.str("SECRET_KEY", "") or folders.stored_secret_key(DATA_DIR)
DEBUG = env.bool("TEAMBUILDER_DEBUG", False)
SITE_URL = env.str("TEAMBUILDER_URL", "http://127.0.0.1:8000").rstrip("/")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]

INSTALLED_APPS = [
    "teambuilder.web",
    "teambuilder.accounts",
    "teambuilder.mail",
    "teambuilder.jobs",
    "teambuilder.collection",
    "teambuilder.importing",
    "teambuilder.analysis",
    "teambuilder.attributes",
    "teambuilder.teams",
    "teambuilder.evaluations",
    "teambuilder.portal",
    "teambuilder.privacy",
    "teambuilder.operations",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "teambuilder.accounts.student_accounts.roster_middleware",
]

ROOT_URLCONF = "teambuilder.urls"
WSGI_APPLICATION = "teambuilder.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Pages
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "teambuilder.web.tags"],
        },
    }
]
FORM_RENDERER = "teambuilder.web.forms.Renderer"
# Publishing sends a name, a coach and a captain for each team.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 61_000
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static"]
WHITENOISE_USE_FINDERS = True
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
LANGUAGE_CODE = "en-gb"
TIME_ZONE = env.str("TEAMBUILDER_TIME_ZONE", "UTC")

# Database
DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(env.str("DATABASE_URL"))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "teambuilder.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Without IMMEDIATE, a transaction that reads before it writes fails at once when another is writing.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA secure_delete=ON",
    }

# Worker
CELERY_BROKER_URL = env.str("CELERY_BROKER_URL", "") or f"sqla+sqlite:///{DATA_DIR / 'broker.sqlite3'}"
JOB_HANDLERS = {
    "import": "teambuilder.importing.running.execute_import",
    "run": "teambuilder.teams.running.execute_run",
}
JOB_SILENCE_SECONDS = env.float("TEAMBUILDER_JOB_SILENCE_SECONDS", 30)
WORKERS_PER_USER = env.int("TEAMBUILDER_WORKERS_PER_USER", 2)
RUNS_PER_USER = env.int("TEAMBUILDER_RUNS_PER_USER", 3)
SEARCH_THREADS = env.int("TEAMBUILDER_SEARCH_THREADS", min(4, os.cpu_count() or 1))
THOROUGH_SEARCHES = env.int("TEAMBUILDER_THOROUGH_SEARCHES", 1)
# The scheduler calls these every few seconds. Each is cheap when idle and harmless when repeated.
CHORES = [
    "teambuilder.jobs.recovery.recover_jobs",
    "teambuilder.evaluations.chores.tend_rounds",
    "teambuilder.mail.delivery.offer_due_mail",
    "teambuilder.accounts.housekeeping.forget_what_has_lapsed",
    "teambuilder.importing.services.drop_abandoned_imports",
    "teambuilder.teams.running.settle_finished_runs",
    "teambuilder.attributes.profiles.refresh_stale_profiles",
]

# Accounts
AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "portal:home"
ACCOUNT_ADAPTER = "teambuilder.accounts.adapter.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"username", "email"}
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_FORMS = {
    "login": "teambuilder.accounts.sign_in_forms.PasswordForm",
    "request_login_code": "teambuilder.accounts.sign_in_forms.CodeRequestForm",
    "reset_password": "teambuilder.accounts.sign_in_forms.ResetForm",
}
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_LOGIN_BY_CODE_ENABLED = True
ACCOUNT_LOGIN_BY_CODE_TIMEOUT = 15 * 60
ACCOUNT_REAUTHENTICATION_METHODS = {"password", "mfa"}
ACCOUNT_SESSION_REMEMBER = True
# A whole lecture hall shares one address, so the tight limits are those on each account ("key").
# The limit on asking for codes from one address is in accounts/sign_in_forms.py.
ACCOUNT_RATE_LIMITS = {
    "login": None,
    "login_failed": "100/5m/ip,5/5m/key",
    "request_login_code": "3/5m/key,10/h/key",
    "reset_password": "60/5m/ip,3/5m/key,10/h/key",
    "reset_password_from_key": "60/5m/ip",
}
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("TEAMBUILDER_PROXIES", 0)
MFA_TOTP_ISSUER = "Teambuilder"
MFA_TOTP_TOLERANCE = 1
# Admins enter staff addresses, so there is nothing to verify.
MFA_ALLOW_UNVERIFIED_EMAIL = True
# Every process must see the same counters, and a full cache drops some of them.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "teambuilder_cache",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    }
}

# Mail
_smtp = smtp_settings(env.str("EMAIL_URL", ""))
vars().update(_smtp)
MAIL_ENABLED = bool(_smtp)
EMAIL_BACKEND = "teambuilder.mail.backend.QueueBackend"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("DEFAULT_FROM_EMAIL", "") or "Teambuilder <teambuilder@localhost>"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": env.str("TEAMBUILDER_LOG_LEVEL", "WARNING")},
}
