from decimal import Decimal

from teambuilder.collection.models import Activity
from teambuilder.evaluations.marks import confirm_marks, set_marking
from teambuilder.evaluations.rounds import close_round
from teambuilder.lti.models import Course, Platform
from teambuilder.lti.platform_calls import MAKE_COLUMNS, SEND_SCORES
from tests.evaluations.scenes import make_team, opened


def make_platform(url="https://localhost"):
    urls = {f"{name}_url": f"{url}/{name}" for name in ("login", "token", "keys")}
    return Platform.objects.create(name="Platform", issuer=url, client_id="us", deployment_ids="1", **urls)


def make_course(cohort, teacher, url="https://localhost"):
    services = {"members_url": f"{url}/members", "columns_url": f"{url}/columns", "scopes": [MAKE_COLUMNS, SEND_SCORES]}
    course = Course.objects.create(platform=make_platform(url), context_id="c", title="SE", cohort=cohort, **services)
    course.teachers.add(teacher)
    return course


def marked_round(cohort):
    """The cohort's first two students, each with a confirmed 72.5 of 100."""
    project = Activity.objects.create(name="Project", kind="project")
    project.cohorts.add(cohort)
    make_team(project, "Owls", list(cohort.students.all()[:2]))
    round_ = opened(project)
    close_round(None, round_)
    set_marking(None, round_, {round_.teams.get().pk: Decimal("72.5")}, decimals=1)
    confirm_marks(None, round_)
    return round_
