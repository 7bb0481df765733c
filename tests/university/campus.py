"""A school for the counterparts' people to sign in to. Counterparts are at localhost, so that they are another site."""

import subprocess
from pathlib import Path

from playwright.sync_api import expect

from tests.installation import ROOT, free_port, is_listening, unavailable, wait_for

SCRIPTS = Path(__file__).parent / "counterparts"
PASSWORD = "a long password"
TOTP_SECRET = "JBSWY3DPEHPK3PXP"
SCHOOL = f"""
    from allauth.mfa.totp.internal.auth import TOTP
    from teambuilder.accounts.models import Cohort, Student, User
    from teambuilder.sso.models import NumberedCohort
    User.objects.create_superuser("admin", "{PASSWORD}")
    tess = User.objects.create_user("tess", "{PASSWORD}", name="Tess Teacher", email="tess@uni.example", role="teacher")
    TOTP.activate(tess, "{TOTP_SECRET}")
    User.objects.create_user("gone", name="Gone Teacher", email="gone@uni.example", role="teacher", is_active=False)
    year, other = Cohort.objects.create(name="Year 1"), Cohort.objects.create(name="Counted from 1")
    NumberedCohort.objects.create(cohort=year)
    Student.objects.create(cohort=year, number="20260001", name="Ada Student", email="ada@uni.example")
    Student.objects.create(cohort=year, number="20260002", name="Bo Student")
    Student.objects.create(cohort=other, number="20260002", name="Someone Else")
"""


def installed(name):
    folder = ROOT / ".counterparts" / name
    if not (folder / "installed").exists():
        unavailable(f"This needs the {name} counterpart, which .ci/install-counterparts installs.")
    return folder


def give_address(site):
    """Counterparts must know our address before we start."""
    site.port = free_port()
    site.url = site.environment["TEAMBUILDER_URL"] = f"http://127.0.0.1:{site.port}"


def open_school(site, *, with_worker=False, **environment):
    site.environment |= {f"TEAMBUILDER_{name}": value for name, value in environment.items()}
    if with_worker:
        site.start(port=site.port).python(SCHOOL)
        return
    # The web server alone starts in half the time.
    site.skip_migrating().python(SCHOOL)
    with (site.folder / "server.log").open("w") as log:
        arguments = [*site.program, "web", "--port", str(site.port), "--processes", "1"]
        site.server = subprocess.Popen(arguments, env=site.environment, stdout=log, stderr=log, cwd=site.folder)
    wait_for(lambda: is_listening(site.port) or site.server.poll() is not None)


def leave_for_provider(page, site, path="/"):
    page.goto(site.url + path)
    page.get_by_role("link", name="Continue with").click()
    return page


def expect_signed_in(page, name):
    expect(page.locator(".site-menus .clipped")).to_have_text(name)


def expect_refusal(page, words):
    expect(page.locator("main")).to_contain_text(words)
    expect(page.locator(".site-menus")).to_have_count(0)


def type_second_factor(page):
    from allauth.mfa.totp.internal import auth

    expect(page.locator("[name=code]")).to_be_visible()
    expect(page.locator(".site-menus")).to_have_count(0)
    counter = sorted(auth.yield_hotp_counters_from_time())[1]
    page.locator("[name=code]").fill(auth.format_hotp_value(auth.hotp_value(TOTP_SECRET, counter)))
    page.locator("[name=code]").press("Enter")


def forgive_statuses(page):
    """Chromium logs each refusal, and the counterparts' missing pictures. Any other fault still fails the test."""
    page.errors[:] = [
        fault for fault in page.errors if "status of 4" not in fault and not fault.startswith("http://localhost")
    ]
