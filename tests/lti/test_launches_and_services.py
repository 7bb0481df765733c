"""What Open edX cannot be made to send. tests/university has the whole journey against it."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
from allauth.mfa.totp.internal.auth import TOTP
from cryptography.hazmat.primitives.asymmetric import rsa
from django.test import Client
from django.utils import timezone

from teambuilder.accounts.links import locked_out
from teambuilder.accounts.models import Student, User
from teambuilder.importing.services import confirm_import
from teambuilder.lti import gradebook, rosters
from teambuilder.lti.launches import IN_COURSE, LTI
from teambuilder.lti.models import Delivery, Member, Person, Platform
from teambuilder.lti.platform_calls import CallFailed, fetch_members
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from tests.lti.scenes import make_course, marked_round

KEYS = {name: rsa.generate_private_key(65537, 2048) for name in ("old", "new")}
LEARNER = {f"{LTI}roles": [f"{IN_COURSE}Learner"]}


def key_set(name):
    return {"keys": [jwt.algorithms.RSAAlgorithm.to_jwk(KEYS[name].public_key(), as_dict=True) | {"kid": name}]}


@pytest.fixture
def server():
    """Answers each path from `answers`: a status, a body and headers."""
    answers = {"/keys": (200, key_set("old"), {}), "/token": (200, {"access_token": "t"}, {})}
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def answer(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            asked.append(urlsplit(self.path).path)
            status, body, headers = answers[asked[-1]]
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

        do_GET = do_POST = answer  # noqa: N815

    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.01]).start()
        yield SimpleNamespace(url=f"http://127.0.0.1:{listener.server_port}", answers=answers, asked=asked)
        listener.shutdown()


@pytest.fixture
def course(server, cohort, teacher):
    return make_course(cohort, teacher, server.url)


def launch(course, changes=(), key="old", kid=None, client=None, finisher=None):
    client, now = client or Client(), int(time.time())
    asked = dict(parse_qsl(urlsplit(client.get("/lti/login/", {"iss": course.platform.issuer}).url).query))
    claims = {
        **{
            "iss": course.platform.issuer,
            "aud": "us",
            "sub": "1",
            "nonce": asked["nonce"],
            "iat": now,
            "exp": now + 60,
        },
        **{f"{LTI}deployment_id": "1", f"{LTI}version": "1.3.0", f"{LTI}message_type": "LtiResourceLinkRequest"},
        **{f"{LTI}context": {"id": "c"}, f"{LTI}resource_link": {"id": "l"}, f"{LTI}roles": [f"{IN_COURSE}Instructor"]},
        **dict(changes),
    }
    token = jwt.encode(claims, KEYS[key], "RS256", {"kid": kid or key})
    return (finisher or client).post("/lti/launch/", {"state": asked["state"], "id_token": token}, follow=True)


def ends_at(response):
    return response.request["PATH_INFO"] if response.status_code == 200 else response.status_code


def test_a_launch_that_is_not_wholly_ours_is_refused(course):
    assert ends_at(launch(course, {"iat": int(time.time()) + 50})) == "/lti/welcome/"
    for changes in (
        {"aud": "another"},
        {"iss": "another"},
        {"azp": "another"},
        {"aud": ["us", "another"]},
        {"nonce": "another"},
        {"exp": int(time.time()) - 70},
        {"sub": ""},
        {f"{LTI}deployment_id": "2"},
        {f"{LTI}roles": ["http://purl.imsglobal.org/vocab/lis/v2/institution/person#Instructor"]},
    ):
        assert ends_at(launch(course, changes)) == 403, changes
    assert ends_at(launch(course, key="new", kid="old")) == 403
    assert ends_at(launch(course, finisher=Client())) == 403


def test_a_platform_that_posts_an_error_in_place_of_a_token_is_explained(course, client):
    asked = dict(parse_qsl(urlsplit(client.get("/lti/login/", {"iss": course.platform.issuer}).url).query))
    page = client.post("/lti/launch/", {"state": asked["state"], "error": "login_required"})
    assert (page.status_code, "Sign in there first" in page.text) == (403, True)


def test_a_frame_is_offered_a_window_and_the_class_page_leads_to_the_course(course, teacher, client_of):
    framed = Client().post("/lti/login/", {"iss": "a", "login_hint": "b"}, headers={"Sec-Fetch-Dest": "iframe"})
    assert 'href="/lti/login/?iss=a&amp;login_hint=b"' in framed.text
    assert "frame-ancestors *" in framed["Content-Security-Policy"]
    User.objects.filter(pk=teacher.pk).update(role="admin")
    assert course.get_absolute_url() in client_of(teacher).get(f"/cohorts/{course.cohort_id}/roster/").text


def test_a_new_key_is_fetched(course, server):
    launch(course)
    server.answers["/keys"] = (200, key_set("new"), {})
    assert ends_at(launch(course, key="new")) == "/lti/welcome/"


def test_a_connected_account_keeps_its_second_factor_and_can_be_disabled(course, teacher):
    client = Client()
    launch(course, client=client)
    client.force_login(teacher)
    assert ends_at(client.post("/lti/welcome/", follow=True)) == course.get_absolute_url()
    TOTP.activate(teacher, "JBSWY3DPEHPK3PXP")
    assert ends_at(launch(course)) == "/accounts/2fa/authenticate/"
    User.objects.filter(pk=teacher.pk).update(role="admin")
    assert ends_at(launch(course)) == "/accounts/login/"
    User.objects.filter(pk=teacher.pk).update(is_active=False)
    assert ends_at(launch(course)) == 403


def test_a_colleague_does_not_gain_a_cohort_that_was_not_made_for_the_course(course):
    client = Client()
    launch(course, client=client)
    assert "do not teach here" in client.post("/lti/welcome/", follow=True).text
    assert not Person.objects.get().user.cohorts.exists()


def test_a_roster_ties_only_sure_rows_and_erasure_forgets_the_tie(course, cohort, admin):
    ada = Student.objects.create(cohort=cohort, number="auto-001", name="Ada Quill", email="ada@uni.example")
    other = Student.objects.create(cohort=cohort, number="7", name="Someone Else")
    members = [
        {"user_id": "1", "name": "Ada Quill", "email": "ADA@uni.example", "roles": ["Learner"]},
        {"user_id": "2", "name": "Bo Reed", "lis_person_sourcedid": "7", "roles": ["Learner"]},
        {"user_id": "3", "name": "Tess Both", "roles": ["Learner", "Instructor"]},
        {"user_id": "4", "name": "Left Already", "roles": ["Learner"], "status": "Inactive"},
    ]
    for _ in range(2):
        confirm_import(rosters.offer_roster(course, members, by=admin), by=admin)
    landed = launch(course, LEARNER)
    assert (ends_at(landed), list(landed.wsgi_request.user.students.all())) == ("/my/", [ada])
    assert dict(course.members.values_list("subject", "student__name")) == {"1": "Ada Quill", "2": "Bo Reed"}
    assert (cohort.students.count(), Student.objects.get(pk=other.pk).name) == (3, "Someone Else")
    assert export_student(admin, ada)["learning_platforms"]["courses"][0]["subject"] == "1"
    erase_student(admin, ada)
    assert not Person.objects.exists()
    assert not course.members.filter(subject="1").exists()


@pytest.mark.parametrize(
    ("on_roster", "on_platform"),
    [
        ("王芳", {"name": "芳 王", "given_name": "芳", "family_name": "王"}),
        ("王芳", {"name": "王 芳"}),
        ("Garcia, Jose", {"given_name": "José", "family_name": "García"}),
    ],
)
def test_a_number_with_the_same_name_written_another_way_makes_no_second_row(
    course, cohort, admin, on_roster, on_platform
):
    student = Student.objects.create(cohort=cohort, number="7", name=on_roster)
    member = {"user_id": "1", "lis_person_sourcedid": "7", "roles": ["Learner"], **on_platform}
    confirm_import(rosters.offer_roster(course, [member], by=admin), by=admin)
    rosters.settle_rosters()
    assert (cohort.students.get(), course.members.get().student) == (student, student)
    assert cohort.students.get().name != "芳 王"


def test_a_student_who_can_come_in_from_a_course_needs_no_link(course, cohort, students, settings):
    settings.MAIL_ENABLED = False
    Member.objects.create(course=course, subject="1", student=students[0])
    assert list(locked_out(cohort)) == students[1:]
    Platform.objects.update(is_active=False)
    assert list(locked_out(cohort)) == students


def test_an_address_that_two_students_share_ties_neither(course, cohort, admin):
    ada = Student.objects.create(cohort=cohort, number="1", name="Ada Quill", email="twins@uni.example")
    members = [
        {"user_id": name, "name": name, "email": ada.email, "lis_person_sourcedid": "9", "roles": ["Learner"]}
        for name in ("Bo Quill", "Cy Quill")
    ]
    confirm_import(rosters.offer_roster(course, members, by=admin), by=admin)
    rosters.settle_rosters()
    assert [member.student.number[:4] for member in course.members.all()] == ["lti-", "lti-"]
    assert Student.objects.get(pk=ada.pk).name == "Ada Quill"


def test_marks_can_go_to_a_new_column_after_theirs_was_deleted(
    course, server, cohort, students, teacher, admin, work, client_of
):
    round_, client = marked_round(cohort), client_of(teacher)
    page = f"{course.get_absolute_url()}marks/{round_.pk}/"
    Member.objects.create(course=course, subject="1", student=students[0])

    def send_to(column, status):
        tag = gradebook.column_tag(round_.pk)
        server.answers["/columns"] = (200, [{"id": f"{server.url}/{column}", "tag": tag}], {})
        server.answers[f"/{column}/scores"] = (status, {}, {})
        client.post(page, {"place": "new"})
        assert "being sent at this moment" in client.post(page, {"start_again": ""}, follow=True).text
        assert "Marks to the gradebook" in client_of(admin).get("/workers/").text
        work()
        return client.get(page).text

    assert "error 404" in send_to("deleted", 404)
    assert "Where they go" in client.post(page, {"start_again": ""}, follow=True).text
    assert "Arrived: 1 of 2" in send_to("second", 200)


def test_the_roster_follows_next_among_several_links_but_only_to_registered_hosts(course, server):
    def links(following):
        return {"Link": f'<{server.url}/members>; rel="current",<{following}>; rel="next",<{server.url}/z>; rel="last"'}

    server.answers["/members"] = (200, {"members": [{"user_id": "1"}]}, links(f"{server.url}/second"))
    server.answers["/second"] = (200, {"members": [{"user_id": "2"}]}, {})
    assert fetch_members(course) == [{"user_id": "1"}, {"user_id": "2"}]
    # The same server, under a name that is not registered.
    elsewhere = f"{server.url.replace('127.0.0.1', 'localhost')}/second"
    for answer in ((200, {"members": []}, links(elsewhere)), (302, {}, {"Location": elsewhere})):
        server.answers["/members"] = answer
        with pytest.raises(CallFailed, match="not registered"):
            fetch_members(course)
    assert server.asked.count("/second") == 1


@pytest.mark.parametrize(("status", "attempts"), [(503, 7), (422, 1)])
def test_a_mark_is_retried_only_where_that_may_help(course, server, cohort, students, teacher, work, status, attempts):
    round_ = marked_round(cohort)
    client = Client()
    client.force_login(teacher)
    assert "Send to the gradebook" in client.get(f"/evaluations/{round_.pk}/marks/download/").text
    Member.objects.create(course=course, subject="1", student=students[0])
    server.answers["/columns"] = (200, [], {})
    course.link_column_url = f"{server.url}/column"
    course.save()
    server.answers["/column/scores"] = (status, {}, {})
    assert gradebook.send_marks(course, round_, "link", by=teacher) == 1
    for _ in range(8):
        work()
        Delivery.objects.update(due_at=timezone.now())
        gradebook.offer_due_marks()
    assert (Delivery.objects.get().status, server.asked.count("/column/scores")) == ("failed", attempts)
    server.answers["/column/scores"] = (200, {}, {})
    gradebook.send_marks(course, round_, by=teacher)
    work()
    assert [line.has_arrived for line in gradebook.lines_of(course, round_)] == [True, False]
    assert gradebook.column_choices(course) == ["new"]
