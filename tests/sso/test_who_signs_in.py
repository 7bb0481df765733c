import pytest
from django.core.exceptions import ImproperlyConfigured

from teambuilder.accounts import links
from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.accounts.student_accounts import account_for_address, update_rows
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from teambuilder.sso import people
from teambuilder.sso.claims import Claims
from teambuilder.sso.configuration import read_provider
from teambuilder.sso.models import Identity

ENVIRONMENT = {
    "TEAMBUILDER_SSO": "cas",
    "TEAMBUILDER_SSO_URL": "https://localhost/cas",
    "TEAMBUILDER_SSO_NUMBER_CLAIM": "number",
    "TEAMBUILDER_SSO_TEACHER_CLAIM": "affiliation=faculty",
    "TEAMBUILDER_SSO_TRUSTED_DOMAINS": "uni.example",
}


@pytest.fixture
def enter(settings, db):
    settings.SSO = read_provider(ENVIRONMENT)

    def sign_in(user="someone", **claims):
        account = people.account_for(Claims(settings.SSO, {"user": user, **claims}))
        update_rows(account, signing_in=True)
        return account

    return sign_in


@pytest.fixture
def ada(cohort, admin):
    people.set_numbered_cohorts([cohort], by=admin)
    return Student.objects.create(cohort=cohort, number="7001", name="Ada Quill", email="ada@uni.example")


def test_a_number_opens_only_the_cohorts_that_an_admin_chose(enter, ada, teacher):
    own = Cohort.objects.create(name="Own", owner=teacher)
    Student.objects.create(cohort=own, number="7001", name="Another")
    assert list(enter(number="7001").students.all()) == [ada]


@pytest.mark.parametrize(
    "claims",
    [
        {"number": "auto-001"},
        {"number": ["7001", "7002"]},
        {"number": "7001", "mail": "bo@uni.example"},
        {"number": "7002", "mail": "ada@uni.example"},
        {"email": "ada@uni.example", "email_verified": False},
        {"mail": "cy@private.example", "email_verified": True},
        {"user": "", "number": "7001"},
    ],
)
def test_doubtful_claims_open_nothing(enter, ada, cohort, claims):
    Student.objects.create(cohort=cohort, number="auto-001", email="cy@private.example")
    Student.objects.create(cohort=cohort, number="7002")
    with pytest.raises(people.Refused):
        enter(**claims)


def test_a_personal_link_never_opens_the_account_and_withdrawing_it_signs_nobody_else_out(enter, ada, admin, cohort):
    account = enter(number="7001")
    links.hand_out_links(admin, cohort, Student.objects.filter(pk=ada.pk), 7)
    assert User.objects.filter(pk=account.pk).exists()
    assert links.account_for_link(ada.personal_link) != account
    assert list(enter(number="7001").students.all()) == [ada]


def test_only_those_whom_single_sign_on_cannot_find_need_a_link(enter, ada, cohort, teacher, settings):
    settings.MAIL_ENABLED = False
    User.objects.filter(pk=teacher.pk).update(email="tess@uni.example")
    addresses = ["Bo@Uni.example", "cy@other.example", "twins@uni.example", "twins@uni.example", "tess@uni.example", ""]
    _bo, cy, *rest = (
        Student.objects.create(cohort=cohort, number=f"auto-00{count}", email=address)
        for count, address in enumerate(addresses)
    )
    Student.objects.create(cohort=cohort, number="7002")
    assert list(links.locked_out(cohort)) == [cy, *rest]
    enter(email=cy.email, email_verified=True)
    assert list(links.locked_out(cohort)) == rest
    settings.SSO = None
    assert links.locked_out(cohort).count() == 8


def test_a_corrected_roster_takes_the_row_away_at_once(enter, ada):
    account = enter(number="7001")
    Student.objects.filter(pk=ada.pk).update(number="7009")
    update_rows(account)
    assert not account.students.exists()


def test_a_student_who_cannot_sign_in_by_code_cannot_this_way(enter, ada):
    User.objects.filter(pk=account_for_address(ada.email).pk).update(is_active=False)
    with pytest.raises(people.Refused, match="cannot sign in"):
        enter(number="7001")


def test_a_staff_account_stays_with_its_first_person_until_an_admin_unties_it(enter, admin, teacher, client_of):
    User.objects.filter(pk=teacher.pk).update(email="tess@uni.example")
    assert enter("first", mail="tess@uni.example") == teacher
    with pytest.raises(people.Refused, match="another person"):
        enter("second", mail="tess@uni.example")
    untie = f"/sso/staff/{Identity.objects.get().pk}/untie/"
    assert [client_of(user).post(untie).status_code for user in (teacher, admin)] == [403, 302]
    assert enter("second", mail="tess@uni.example") == teacher
    User.objects.filter(pk=teacher.pk).update(email="successor@uni.example")
    with pytest.raises(people.Refused):
        enter("second", mail="tess@uni.example")


def test_a_mapped_teacher_has_no_cohort_and_lasts_as_long_as_the_claim(enter, ada):
    student = enter(number="7001")
    teacher = enter(affiliation="faculty")
    assert (teacher.role, teacher.cohorts.count(), teacher == student) == ("teacher", 0, False)
    assert enter(affiliation="faculty") == teacher
    with pytest.raises(people.Refused, match="no longer"):
        enter(affiliation="alum")


def test_the_identity_is_exported_and_erased(enter, ada, admin):
    enter("ada-id", number="7001")
    assert [each["subject"] for each in export_student(admin, ada)["single_sign_on"]] == ["ada-id"]
    erase_student(admin, ada)
    assert not Identity.objects.exists()


@pytest.mark.parametrize(
    ("name", "value"),
    [("SSO", "ldap"), ("SSO", "oidc"), ("SSO_URL", "http://uni.example"), ("SSO_TEACHER_CLAIM", "faculty")],
)
def test_a_wrong_setting_is_named(name, value):
    with pytest.raises(ImproperlyConfigured, match=f"TEAMBUILDER_{name}"):
        read_provider(ENVIRONMENT | {f"TEAMBUILDER_{name}": value})
