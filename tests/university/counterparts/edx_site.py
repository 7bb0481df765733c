"""Runs Open edX's own LTI views on loopback, in their own environment. Arguments: the port, and our address.

Only the look-ups into the rest of Open edX are replaced. /open launches as a person, and /state shows the gradebook.
"""

import sys
from html import escape
from types import SimpleNamespace

import django
from django.conf import settings
from django.core.management import call_command
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import include, path

port, site = sys.argv[1:]
BLOCK = "block-v1:Uni+SE101+2026+type@lti_consumer+block@teams"
# More than a page of the roster. Those after the third have no name or address.
PEOPLE = {
    1: {"name": "Tess Teacher", "email": "tess@uni.example", "roles": ["instructor"]},
    2: {"name": "Ada Student", "email": "ada@uni.example", "roles": ["student"]},
    3: {"name": "Bo Student", "email": "bo@uni.example", "roles": ["student"]},
    **{number: {"roles": ["student"]} for number in range(4, 104)},
}
gradebook, outages = {}, []
settings.configure(
    SECRET_KEY="for tests",
    ALLOWED_HOSTS=["localhost"],
    ROOT_URLCONF=__name__,
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "edx.sqlite3"}},
    INSTALLED_APPS=["django.contrib.auth", "django.contrib.contenttypes", "config_models", "waffle", "lti_consumer"],
    MIGRATION_MODULES=dict.fromkeys(["auth", "contenttypes", "waffle", "lti_consumer"]),
    MIDDLEWARE=["edx_django_utils.cache.middleware.RequestCacheMiddleware", f"{__name__}.fail_when_asked"],
    TEMPLATES=[{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}],
    LMS_ROOT_URL=f"http://localhost:{port}",
    PLATFORM_NAME="Open edX",
    USAGE_ID_PATTERN=r"(?P<usage_id>[^/]+)",
    FEATURES={},
)
django.setup()

from lti_consumer import api, data, models  # noqa: E402
from lti_consumer.plugin import compat  # noqa: E402
from opaque_keys.edx.keys import UsageKey  # noqa: E402

block = SimpleNamespace(
    display_name="Teams",
    context_id="course-v1:Uni+SE101+2026",
    lti_1p3_passport_id=None,
    has_score=True,
    scope_ids=SimpleNamespace(usage_id=BLOCK),
    is_past_due=lambda: False,
    max_score=lambda: 1,
    set_user_module_score=lambda user, score, *_: gradebook.update({user: score}),
)
compat.load_enough_xblock = compat.load_block_as_user = lambda location: block
compat.get_user_from_external_user_id = lambda external_id: external_id
compat.get_course_members = lambda course: {number: {"id": number, **each} for number, each in PEOPLE.items()}
compat.merge_course_forum_roles = lambda course, members: members
compat.batch_get_or_create_externalids = lambda _: {n: SimpleNamespace(external_user_id=f"user-{n}") for n in PEOPLE}


def fail_when_asked(get_response):
    def answer(request):
        is_down = request.path.endswith("/scores") and outages and outages.pop()
        return HttpResponse(status=503) if is_down else get_response(request)

    return answer


def open_tool(request):
    person = PEOPLE.get(int(request.GET["user"]), {})
    launch = data.Lti1p3LaunchData(
        user_id=request.GET["user"],
        external_user_id=f"user-{request.GET['user']}",
        user_role=request.GET["role"],
        name=person.get("name"),
        email=person.get("email"),
        config_id=configuration.config_id,
        resource_link_id=BLOCK,
        context_id=request.GET.get("course", block.context_id),
        context_title="Software Engineering",
    )
    url = api.get_lti_1p3_launch_start_url(launch)
    return (
        HttpResponse(f'<iframe height="400" src="{escape(url)}"></iframe>') if "frame" in request.GET else redirect(url)
    )


def state(request):
    outages.extend(request.GET.getlist("outage"))
    passport = configuration.lti_1p3_passport.passport_id
    return JsonResponse({"client_id": configuration.lti_1p3_client_id, "passport": passport, "gradebook": gradebook})


urlpatterns = [path("api/", include("lti_consumer.plugin.urls")), path("open", open_tool), path("state", state)]
call_command("migrate", run_syncdb=True, verbosity=0, skip_checks=True)
models.CourseAllowPIISharingInLTIFlag.objects.create(course_id=block.context_id, enabled=True)
models.LtiConfiguration.objects.create(
    location=UsageKey.from_string(BLOCK),
    version=models.LtiConfiguration.LTI_1P3,
    config_store=models.LtiConfiguration.CONFIG_ON_DB,
    lti_1p3_oidc_url=f"{site}/lti/login/",
    lti_1p3_launch_url=f"{site}/lti/launch/",
    lti_advantage_enable_nrps=True,
    lti_advantage_ags_mode=models.LtiConfiguration.LTI_ADVANTAGE_AGS_PROGRAMMATIC,
)
configuration = models.LtiConfiguration.objects.get()
configuration.lti_1p3_passport.lti_1p3_tool_keyset_url = f"{site}/lti/keys/"
configuration.lti_1p3_passport.save()
call_command("runserver", f"127.0.0.1:{port}", use_reloader=False, skip_checks=True)
