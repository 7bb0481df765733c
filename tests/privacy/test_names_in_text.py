"""A name goes from everywhere, and nothing else changes."""

from email import message_from_bytes, policy

import pytest
from django.apps import apps
from django.core.mail import EmailMultiAlternatives

from teambuilder.accounts.models import AuditEntry, Cohort, Student
from teambuilder.attributes.overrides import set_override
from teambuilder.collection.models import Course
from teambuilder.evaluations import answers
from teambuilder.evaluations.feedback import own_result
from teambuilder.evaluations.models import Answer
from teambuilder.importing.models import Import
from teambuilder.importing.services import start_import
from teambuilder.mail.backend import QueueBackend
from teambuilder.mail.models import OutgoingMail
from teambuilder.privacy.places import PLACES
from tests.evaluations.scenes import make_team, opened, place_of, rate, release
from tests.teams.making import make_build

# Columns in which nobody types about a student, or that an app's own erasure.py deals with.
NOT_SEARCHED = {
    "accounts.AuditEntry": "action",
    "accounts.PersonalLink": "digest",
    "accounts.School": "grade_scales level_matrices",
    "accounts.Student": "number name first_name last_name nickname namesake_mark login email language",
    "accounts.User": "password username name email language browser_language",
    "api.Token": "digest",
    "attributes.CohortProfile": "distributions courses erased_values",
    "attributes.Profile": "sources",
    "collection.Activity": "team_sizes",
    "collection.Team": "award_level award_grade",
    "evaluations.Mark": "working",
    "evaluations.Participant": "given_to_erased released_totals",
    "evaluations.RoundTeam": "erased_means",
    "importing.Draft": "content",
    "importing.Import": "counts",
    "importing.RememberedChoices": "signature",
    "jobs.Job": "kind worker",
    "mail.OutgoingMail": "sender recipients content letter",
    "lti.Column": "link_id url",
    "lti.Course": "context_id members_url columns_url scopes link_id link_column_url",
    "lti.Delivery": "error",
    "lti.Launch": "nonce",
    "lti.Member": "subject",
    "lti.Person": "subject",
    "lti.Platform": "name issuer client_id deployment_ids login_url token_url keys_url other_hosts",
    "lti.ToolKey": "private_pem public_pem",
    "lti.WaitingRoster": "numbers",
    "operations.Service": "machine",
    "sso.Identity": "provider subject address number",
    "surveys.Invitation": "digest",
    "surveys.Question": "sizes",
    "surveys.Response": "time_zone tab",
    "teams.Build": "kind",
    "teams.CandidateTable": "rows row_numbers",
    "teams.Inputs": "origins",
    "teams.Plan": "landmarks",
    "teams.Publication": "teams",
    "teams.Rule": "kind",
    "teams.Run": "conflict",
    "teams.Search": "solver variation scores",
    "teams.Simulation": "measures",
}


def own_models():
    return [model for model in apps.get_models() if model.__module__.startswith("teambuilder.")]


def holding(text):
    return {model._meta.label for model in own_models() if text in repr(list(model._base_manager.values()))}


def test_every_text_column_is_searched_or_known_to_be_safe():
    """A new one belongs in privacy/places.py, or else in the list above."""
    columns = {
        (model._meta.label, field.name)
        for model in own_models()
        for field in model._meta.concrete_fields
        if field.get_internal_type() in ("CharField", "TextField", "JSONField", "BinaryField") and not field.choices
    }
    searched = {(place.model, name) for place in PLACES for name in place.fields}
    assert columns - searched == {(model, name) for model, names in NOT_SEARCHED.items() for name in names.split()}


def test_every_places_paths_exist(db):
    for place in PLACES:
        paths = [*place.fields, *place.within, *place.goes_with, *place.copies, place.cohorts or "pk"]
        assert not apps.get_model(place.model).objects.values_list(*paths)


@pytest.fixture
def round_(will, students, competition):
    make_team(competition, "Owls", students[:4])
    make_team(competition, "Larks", students[4:8])
    return opened(competition)


def test_the_full_name_goes_from_everywhere_and_ordinary_words_stay(
    will, round_, students, cohort, competition, teacher, admin, office
):
    later = opened(competition)
    rate(round_, students[1], 3, note="you will need a long time", comment="Unlike Will Long, you will go a long way")
    rate(round_, students[4], 3, note="WILL LONG copied our work", comment="Better than Long, Will")
    answers.save_draft(place_of(later, students[5]), {"private_note": "About Will Long"})
    answers.set_aside(teacher, place_of(round_, students[4]).given.last(), "A friend of Will Long")
    set_override(students[1], "leadership", 0.9, "Covered for Will Long", by=teacher)
    make_team(competition, "Will Long’s team", students[8:10])
    round_.name = competition.name = "Resit for Will Long"
    round_.save()
    competition.save()
    opened(competition)
    build = make_build(teacher, cohort, [competition], tags=["With Will Long"])
    build.name = "Without Will Long"
    build.save()
    Student.objects.filter(pk=students[3].pk).update(tags=["With Will Long"])
    Course.objects.create(cohort=cohort, code="X", name="Will Long’s extra")
    cohort.fields.create(name="Knows Will Long").values.create(student=students[3], value=["Lives with Will Long"])
    start_import(b"ID,Law\n0005,70", "Will Long appeal.csv", cohort=cohort, by=admin)
    for name in ("Tutorial: Will Long", "Tutorial: Long, Will"):
        Cohort.objects.create(name=name)
    assert len(holding("Will Long")) >= 15
    assert office.doubts(will) == []

    office.erase(will)

    assert holding("Long") | holding("LONG") == set()
    assert place_of(round_, students[1]).private_note == "you will need a long time"
    assert place_of(round_, students[4]).private_note == "[erased] copied our work"
    assert Answer.objects.filter(comment="Unlike [erased], you will go a long way").count() == 2
    assert Import.objects.get().file_name == "[erased] appeal.csv"
    assert Cohort.objects.filter(name__startswith="Tutorial: [erased]").count() == 2


def test_a_doubtful_mention_goes_only_if_ticked(round_, students, office):
    rate(round_, students[0], 3, note="Li Na led. Li was late, and Li Na said he liked it. He did. Li He did not.")
    rate(round_, students[1], 3, note="Li wrote this, so it goes anyway")
    doubts = office.doubts(students[1])
    assert [(each.words, each.after[:9]) for each in doubts] == [("Li", " was late"), ("He", " did. Li ")]
    assert "<mark>Li</mark> was late" in office.page(students[1]).text
    office.erase(students[1], doubts[:1])
    expected = "Li Na led. [erased] was late, and Li Na said he liked it. He did. [erased] did not."
    assert place_of(round_, students[0]).private_note == expected


def test_a_namesakes_mentions_are_ticked_one_by_one(will, round_, students, office):
    Student.objects.filter(pk=students[5].pk).update(name="Will Long")
    for writer in (students[1], students[4]):
        rate(round_, writer, 3, note="<b>Will Long</b> was great")
    assert "<b>" not in office.page(will).text
    office.erase(will, [each for each in office.doubts(will) if "Owls" in each.within])
    notes = [place_of(round_, writer).private_note for writer in (students[1], students[4])]
    assert notes == ["<b>[erased]</b> was great", "<b>Will Long</b> was great"]
    assert Student.objects.filter(name="Will Long").count() == 1


def test_another_teams_comments_stay_shown_once_the_name_is_out(will, round_, students, office):
    for rater in students[4:8]:
        rate(round_, rater, 4, comment="Helped Will Long")
    release(round_)
    office.erase(will)
    assert own_result(place_of(round_, students[4])).comments == ["Helped [erased]"] * 3


@pytest.mark.parametrize("name", ["Will Long", "欧阳晓明", "José García"])
@pytest.mark.parametrize("encoding", ["8bit", "base64", "quoted-printable", "gb18030"])
def test_waiting_mail_loses_the_name_in_any_encoding(name, encoding, will, office, settings):
    settings.MAIL_ENABLED, will.name = True, name
    will.save()
    for address in (will.email.upper(), "mate@example.org"):
        QueueBackend().send_messages([EmailMultiAlternatives(f"Team of {name} ✓", "", None, [address])])
    waiting = OutgoingMail.objects.last()
    message = message_from_bytes(bytes(waiting.content), policy=policy.SMTP)
    how = {"charset": encoding, "cte": "base64"} if encoding == "gb18030" else {"cte": encoding}
    text = f"{'é' * 22} {name} is in. http://127.0.0.1/my/?a=1"
    message.set_content(text, **how)
    message.add_alternative(f"<p>{name}</p>", subtype="html", **how)
    OutgoingMail.objects.filter(pk=waiting.pk).update(content=message.as_bytes())

    office.erase(will)

    message = message_from_bytes(bytes(OutgoingMail.objects.get().content), policy=policy.SMTP)
    assert (message["To"], message["Subject"]) == ("mate@example.org", "Team of [erased] ✓")
    parts = [part.get_content().strip() for part in message.iter_parts()]
    assert parts == [text.replace(name, "[erased]"), "<p>[erased]</p>"]


def test_one_person_on_two_rosters_is_exported_and_erased_together_unless_unticked(will, teacher, office):
    second, third = (
        Student.objects.create(cohort=teacher.cohorts.create(name=name), number="7", name=will.name, email=email)
        for name, email in [("Second", will.email), ("Third", "")]
    )
    course = Course.objects.create(cohort=second.cohort, code="X", name="For Will Long")
    assert office.page(will).context["also"] == [second]
    assert office.page(will, f"?chosen=yes&also={third.pk}").context["also"] == [third]
    alone = office.page(will, "?chosen=yes").context
    assert (alone["also"], [each.words for each in alone["review"].doubtful]) == ([], ["Will Long"])
    assert [each["cohort"] for each in office.export(will, also=second.pk)["other_rosters"]] == ["Second"]

    classmate = will.cohort.students.last()
    office.erase(will, also=[second.pk, classmate.pk])

    assert set(Student.objects.filter(pk__in=[will.pk, second.pk, third.pk, classmate.pk])) == {third, classmate}
    assert Course.objects.get(pk=course.pk).name == "For [erased]"
    assert AuditEntry.objects.filter(action="erasure").count() == 2


def test_a_waiting_file_goes_only_if_it_is_surely_or_said_to_be_about_them(will, cohort, outsider, admin, office):
    other = outsider.cohorts.get()
    for name, target, content in [
        ("by number", cohort, "Student ID,Law\n1001,70"),
        ("by name", other, "Last name,First name,Student ID,Law\nLong,Will,1001,70"),
        ("as a member", cohort, "Competition,Team,Members\nCup,Owls,1002; 1001"),
        ("a bare list", cohort, "Will Long\nLi He\nLi Na"),
        ("a mark", cohort, "Student ID,Points\n1002,1001"),
        ("a stranger", other, "Student ID,Name,Law\n1001,Sam Stranger,70"),
        ("ticked", other, "Student ID,Law\n1001,71"),
        ("not ticked", other, "Student ID,Law\n1001,72"),
    ]:
        start_import(content.encode(), name, cohort=target, by=admin)
    exported = {each["file"] for each in office.export(will)["imports"]["waiting_files"]}
    assert exported == {"by number", "by name", "a bare list"}
    doubts = {each.within: each for each in office.doubts(will)}
    assert doubts.keys() == {"ticked", "not ticked"}
    office.erase(will, [doubts["ticked"]])
    assert {record.file_name for record in Import.objects.all()} == {"a mark", "a stranger", "not ticked"}
