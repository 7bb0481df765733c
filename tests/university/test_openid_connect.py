import json

from playwright.sync_api import expect

from tests.browser.visits import inspect, sign_in
from tests.installation import free_port
from tests.university import campus
from tests.university.campus import expect_refusal, expect_signed_in

PEOPLE = {
    "ada": {"email": "Ada@uni.example", "email_verified": True, "name": "<b>Ada</b>"},
    "bo": {"number": "20260002"},
    "unverified": {"email": "tess@uni.example", "email_verified": False},
    "tess": {"email": "tess@uni.example", "email_verified": True},
    "gone": {"email": "gone@uni.example", "email_verified": True},
    "new": {"name": "New Teacher", "affiliation": ["member", "faculty"]},
}


def at_provider(page, login):
    page.locator("[name=login]").fill(login)
    page.locator("[name=password]").fill("any")
    page.get_by_role("button", name="Sign-in").click()
    page.get_by_role("button", name="Continue").click()
    return page


def test_signing_in_by_openid_connect(site, counterpart, new_page):
    folder, port = campus.installed("oidc"), free_port()
    campus.give_address(site)
    script, callback = campus.SCRIPTS / "oidc.mjs", f"{site.url}/sso/oidc/school/"
    provider = counterpart(port, "node", script, folder, port, callback, json.dumps(PEOPLE))
    campus.open_school(
        site,
        SSO="oidc",
        SSO_URL=f"http://localhost:{port}",
        SSO_CLIENT_ID="teambuilder",
        SSO_CLIENT_SECRET="a-secret",
        SSO_NUMBER_CLAIM="number",
        SSO_TEACHER_CLAIM="affiliation=faculty",
    )

    def arrive(login, path="/"):
        return at_provider(campus.leave_for_provider(new_page(), site, path), login)

    ada, visited = new_page(), []
    ada.on("request", lambda request: visited.append(request.url))
    ada.goto(site.url)
    inspect(ada, "sso-sign-in")
    expect_signed_in(at_provider(campus.leave_for_provider(ada, site), "ada"), "Ada Student")
    expect_signed_in(arrive("bo"), "Bo Student")
    assert site.rows("SELECT name FROM accounts_student WHERE user_id IS NULL") == [("Someone Else",)]

    stranger = new_page()
    stranger.goto(next(url for url in visited if url.startswith(callback)))
    expect_refusal(stranger, "could not be checked")
    inspect(stranger, "sso-refused")
    campus.leave_for_provider(stranger, site).get_by_role("link", name="Cancel").click()
    expect_refusal(stranger, "cancelled")
    expect_refusal(arrive("unverified"), "on no roster")
    expect_refusal(arrive("gone"), "cannot sign in")

    tess = arrive("tess", "/projects/")
    campus.type_second_factor(tess)
    expect_signed_in(tess, "Tess Teacher")
    assert tess.url == f"{site.url}/projects/"
    expect_signed_in(arrive("new"), "New Teacher")
    assert site.value("SELECT role FROM accounts_user WHERE name = 'New Teacher'") == "teacher"

    admin = sign_in(new_page(), site, "admin", campus.PASSWORD)
    admin.goto(f"{site.url}/sso/")
    expect(admin.locator("main")).to_contain_text(callback)
    inspect(admin, "sso-set-up")
    admin.get_by_role("link", name="Test a sign-in").click()
    expect(at_provider(admin, "ada").get_by_role("row", name="name <b>Ada</b>")).to_be_visible()
    expect(admin.locator("main")).to_contain_text("Ada Student, Year 1")
    expect_signed_in(admin, "admin")
    inspect(admin, "sso-test")
    campus.forgive_statuses(admin)

    provider.terminate()
    provider.wait()
    answer = admin.request.get(f"{site.url}/sso/start/?test")
    assert (answer.status, "ConnectionError" in answer.text()) == (502, True)
    assert "ConnectionError" not in stranger.request.get(f"{site.url}/sso/start/").text()
