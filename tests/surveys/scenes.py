"""Surveys in various states, and their forms as a browser would post them."""

import re

from django.urls import reverse

from teambuilder.collection.models import Activity
from teambuilder.mail.models import OutgoingMail
from teambuilder.surveys.invitations import send_due_mail
from teambuilder.surveys.models import Question
from teambuilder.surveys.ready import ready_questions
from teambuilder.surveys.services import create_survey, open_survey
from tests.evaluations.scenes import in_days


def make_project(teacher, *cohorts, name="Studio", **fields):
    project = Activity.objects.create(kind="project", name=name, owner=teacher, **fields)
    project.cohorts.set(cohorts)
    return project


def ranking(**fields):
    options = ["Rover", "App", "Kiln"]
    return Question(**{"kind": "ranking", "name": "Projects", "text": "Which?", "options": options, **fields})


def open_with(activity, teacher, *questions):
    """Each question is a ready one's key, or unsaved."""
    chosen = [ready_questions()[each] if isinstance(each, str) else each for each in questions]
    return open_survey(create_survey(activity, by=teacher, questions=chosen), in_days(7), by=teacher)


def form_url(survey, student):
    return reverse("surveys:answer", args=[survey.pk, student.pk])


def filled(client, url, survey, *answers, zone="UTC", minutes=0):
    """Opens the form, and gives what it would post with these answers, in the questions' order."""
    tab = client.get(url).context["tab"]
    names = [f"q{question.pk}" for question in survey.questions.all()]
    return {
        "tab": tab,
        "asked": names,
        "time_zone": zone,
        "minutes": minutes,
        **dict(zip(names, answers, strict=False)),
    }


def mailed_links(outbox):
    """Runs the scheduled task, and takes its messages: the path of each one's link, by address."""
    send_due_mail()
    links = {each.to[0]: re.search(r"/my/link/\S+", each.body)[0] for each in outbox}
    assert len(links) == len(outbox)
    assert not OutgoingMail.objects.exists()
    outbox.clear()
    return links


def started(client, url):
    """What a new build's form starts with: its criteria, with their fields' names, and all its settings."""
    form = client.get(url).context["form"]
    criteria = [(row["criterion"], form.catalogue.find(row["field"]).label) for row in form.initial["criteria"]]
    return criteria, form.initial
