import pytest

from tests.surveys.scenes import make_project


@pytest.fixture
def project(teacher, cohort, students):
    return make_project(teacher, cohort)


@pytest.fixture
def outbox(settings, mailoutbox):
    settings.MAIL_ENABLED = True
    return mailoutbox
