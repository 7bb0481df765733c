"""One settings file for every installation; the environment holds what differs."""

import gc
import os

import environ
from csp.constants import NONE, SELF

from teambuilder import folders
from teambuilder.mail.configuration import smtp_settings
from teambuilder.operations import configuration
from teambuilder.operations.configuration import whole_number
from teambuilder.sso.configuration import read_provider
from teambuilder.web.outgoing import TIMEOUT_SECONDS

# Starting up, or a page about a large class, makes a million objects, and by default Python stops to search for
# cycles after every 700. This is set here because every process loads the settings first.
gc.set_threshold(100_000)

# Not django-environ's reader, which takes a value that starts with $ for the name of another variable.
env = os.environ

PACKAGE_DIR = folders.PACKAGE_DIR
ASSET_DIR = folders.ASSET_DIR
DATA_DIR = folders.data_dir()

SECRET_KEY = env.get("SECRET_KEY", "") or folders.stored_secret_key(DATA_DIR)
DEBUG = environ.Env.parse_value(env.get("TEAMBUILDER_DEBUG", ""), bool)

# The address that people use. With https, a proxy in front ends TLS and says so in X-Forwarded-Proto.
SITE_URL, _host = configuration.site_address(env.get("TEAMBUILDER_URL", "") or "http://127.0.0.1:8000")
ALLOWED_HOSTS = [_host, "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
_is_https = SITE_URL.startswith("https:")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = _is_https
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _is_https else None
SECURE_SSL_HOST = SITE_URL.partition("://")[2]
SECURE_REDIRECT_EXEMPT = [r"^health/$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _is_https else 0
# Putting a domain on browsers' preload list is for its owner to decide.
SILENCED_SYSTEM_CHECKS = ["security.W021"]

INSTALLED_APPS = [
    "teambuilder.web",
    "teambuilder.accounts",
    "teambuilder.mail",
    "teambuilder.jobs",
    "teambuilder.collection",
    "teambuilder.importing",
    "teambuilder.analysis",
    "teambuilder.attributes",
    "teambuilder.starters",
    "teambuilder.teams",
    "teambuilder.evaluations",
    "teambuilder.season",
    "teambuilder.surveys",
    "teambuilder.sso",
    "teambuilder.lti",
    "teambuilder.portal",
    "teambuilder.privacy",
    "teambuilder.api",
    "teambuilder.operations",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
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
    "teambuilder.operations.logs.log_requests",
    "csp.middleware.CSPMiddleware",
    "teambuilder.operations.middleware.never_stored",
    "django.middleware.locale.LocaleMiddleware",
    "teambuilder.operations.middleware.RequestLimits",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "teambuilder.accounts.languages.account_language",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "teambuilder.accounts.student_accounts.roster_middleware",
    "teambuilder.teams.middleware.DeletedBuilds",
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
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "teambuilder.web.tags",
                "teambuilder.collection.tags",
                "teambuilder.accounts.tags",
                "teambuilder.lti.tags",
            ],
        },
    }
]
FORM_RENDERER = "teambuilder.web.forms.Renderer"
# Publishing sends a name, a coach and a captain for each team.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 61_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024
# The address changes with the files, so browsers may keep them for ever. Modules' relative imports follow it.
STATIC_URL = f"/static/{folders.static_version()}/"
WHITENOISE_MAX_AGE = 0 if DEBUG else 365 * 24 * 3600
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
# Each is named in itself, so that a reader finds theirs on a page that they cannot read.
LANGUAGES = [("en-gb", "English"), ("zh-hans", "简体中文")]
LANGUAGE_CODE = configuration.language(env.get("TEAMBUILDER_LANGUAGE", "") or "en-gb", dict(LANGUAGES))
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SECURE = _is_https
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = "teambuilder.web.formats"
TIME_ZONE = configuration.time_zone(env.get("TEAMBUILDER_TIME_ZONE", "") or "UTC")

# Database
DATABASES = {"default": configuration.database(env.get("DATABASE_URL", ""), DATA_DIR / folders.DATABASE_FILE)}

# Worker. With no broker named, messages pass through a SQLite file in the data folder.
CELERY_BROKER_URL = configuration.broker(env.get("CELERY_BROKER_URL", ""))
JOB_HANDLERS = {
    "import": "teambuilder.importing.running.execute_import",
    "lti_marks": "teambuilder.lti.gradebook.execute_sending",
    "lti_roster": "teambuilder.lti.rosters.execute_fetch",
    "run": "teambuilder.teams.running.execute_run",
    "simulation": "teambuilder.teams.simulating.execute_simulation",
}
JOB_SILENCE_SECONDS = whole_number("TEAMBUILDER_JOB_SILENCE_SECONDS", 30)
JOB_MOST_SECONDS = 15 * 60
WORKERS_PER_USER = whole_number("TEAMBUILDER_WORKERS_PER_USER", 2)
RUNS_PER_USER = whole_number("TEAMBUILDER_RUNS_PER_USER", 3)
SEARCH_THREADS = whole_number("TEAMBUILDER_SEARCH_THREADS", min(4, os.cpu_count() or 1))
THOROUGH_SEARCHES = whole_number("TEAMBUILDER_THOROUGH_SEARCHES", 1)
# The scheduler calls these every few seconds. Each is cheap when idle and harmless when repeated.
SCHEDULED_TASKS = [
    "teambuilder.jobs.recovery.recover_jobs",
    "teambuilder.broker.prune_local_broker",
    "teambuilder.evaluations.scheduled.advance_rounds",
    "teambuilder.surveys.invitations.send_due_mail",
    "teambuilder.surveys.imports.saving.drop_abandoned_uploads",
    "teambuilder.accounts.housekeeping.forget_what_has_lapsed",
    "teambuilder.importing.services.drop_abandoned_imports",
    "teambuilder.lti.rosters.settle_rosters",
    "teambuilder.lti.gradebook.offer_due_marks",
    "teambuilder.lti.launches.forget_old_launches",
    "teambuilder.teams.running.settle_finished_runs",
    "teambuilder.teams.deleting_runs.delete_old_runs",
    "teambuilder.teams.strengths.record_older_strengths",
    "teambuilder.teams.row_links.link_older_tables",
    "teambuilder.attributes.profiles.refresh_stale_profiles",
]
# These have a loop of their own, so that a sign-in code never waits for a slow task above.
URGENT_TASKS = ["teambuilder.mail.delivery.offer_due_mail"]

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
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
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
ALLAUTH_TRUSTED_PROXY_COUNT = whole_number("TEAMBUILDER_PROXIES", int(_is_https), least=0)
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

# Single sign-on
SSO = read_provider()
SOCIALACCOUNT_ADAPTER = "teambuilder.sso.adapter.ProviderAdapter"
SOCIALACCOUNT_PROVIDERS = SSO.for_allauth if SSO else {}
SOCIALACCOUNT_REQUESTS_TIMEOUT = TIMEOUT_SECONDS
INSTALLED_APPS += [f"allauth.socialaccount.providers.{name}" for name in SOCIALACCOUNT_PROVIDERS]

# API
API_REQUESTS_PER_MINUTE = whole_number("TEAMBUILDER_API_REQUESTS_PER_MINUTE", 600)
REST_FRAMEWORK = {
    # Sessions, which need a CSRF token, are for trying requests on the reference page.
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "teambuilder.api.access.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["teambuilder.api.access.IsStaff"],
    "DEFAULT_THROTTLE_CLASSES": ["teambuilder.api.access.PerUserThrottle"],
    "DEFAULT_PARSER_CLASSES": ["teambuilder.api.parsing.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "teambuilder.api.parsing.AlwaysJson",
    "DEFAULT_SCHEMA_CLASS": "teambuilder.api.schema.ResourceSchema",
    "EXCEPTION_HANDLER": "teambuilder.api.errors.error_response",
    "NON_FIELD_ERRORS_KEY": "__all__",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Teambuilder API",
    "DESCRIPTION": "For teachers and admins, with the same permissions and checks as the pages. Send a token as "
    "`Authorization: Bearer …`. On this page, **Try it out** acts as you, on real records.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "AUTHENTICATION_WHITELIST": ["teambuilder.api.access.BearerAuthentication"],
    "COMPONENT_SPLIT_REQUEST": True,
    "SORT_OPERATIONS": False,
    "SORT_OPERATION_PARAMETERS": False,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enum_id_removal",
        "teambuilder.api.schema.tighten_schemas",
        "teambuilder.api.schema.add_refusals",
    ],
}

# Mail
_smtp = smtp_settings(env.get("EMAIL_URL", ""))
vars().update(_smtp)
MAIL_ENABLED = bool(_smtp)
EMAIL_BACKEND = "teambuilder.mail.backend.QueueBackend"
EMAIL_TIMEOUT = 20
# Waiting mail holds these names, so none may be changed or dropped.
MAIL_WRITERS = {
    "accounts.password_link": "teambuilder.accounts.staff.write_password_link",
    "accounts.test": "teambuilder.accounts.staff.write_test_mail",
    "analysis.panel": "teambuilder.analysis.panels.write_request",
    "evaluations.notice": "teambuilder.evaluations.notices.write_notice",
    "starters.news": "teambuilder.starters.notices.write_news",
    "surveys.invitation": "teambuilder.surveys.invitations.write_invitation",
    "teams.seat": "teambuilder.teams.notifying.write_seat",
}
MAIL_LANGUAGE = "teambuilder.accounts.languages.language_of_address"
DEFAULT_FROM_EMAIL = env.get("DEFAULT_FROM_EMAIL", "") or "Teambuilder <teambuilder@localhost>"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "teambuilder.operations.logs.Formatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "teambuilder": {"level": configuration.log_level(env.get("TEAMBUILDER_LOG_LEVEL", "") or "WARNING")},
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},
    },
}
