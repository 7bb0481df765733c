import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from tests.browser.visits import inspect, sign_in
from tests.installation import DATABASE, ROOT, free_port
from tests.university import campus
from tests.university.campus import expect_refusal, expect_signed_in

CONFIRM_MARKS = f"""
    import sys
    sys.path.insert(0, {str(ROOT)!r})
    from tests.lti.scenes import marked_round
    marked_round(Cohort.objects.get(name="Software Engineering"))
"""


def test_a_course_from_registration_to_marks(site, counterpart, new_page):
    python, port = campus.installed("lti") / "bin/python", free_port()
    campus.give_address(site)
    counterpart(port, python, campus.SCRIPTS / "edx_site.py", port, site.url)
    campus.open_school(site, with_worker=True)
    edx, admin = f"http://localhost:{port}", new_page()

    def launch(page, user, role, more=""):
        page.goto(f"{edx}/open?user={user}&role={role}{more}")
        return page

    def state(query=""):
        return admin.request.get(f"{edx}/state{query}").json()

    ada = new_page()
    expect_refusal(launch(ada, 2, "student"), "not registered")
    sign_in(admin, site, "admin", campus.PASSWORD).goto(f"{site.url}/lti/platforms/new/")
    api, given = f"{edx}/api/lti_consumer/v1", state()
    for name, value in {
        "name": "Open edX",
        "issuer": edx,
        "client_id": given["client_id"],
        "deployment_ids": "1",
        "login_url": f"{api}/launch/",
        "token_url": f"{api}/token/{given['passport']}",
        "keys_url": f"{api}/public_keysets/{given['passport']}",
    }.items():
        admin.locator(f"[name={name}]").fill(value)
    admin.get_by_role("button", name="Save").click()
    expect(admin.locator("main")).to_contain_text(f"{site.url}/lti/keys/")
    inspect(admin, "lti-platforms")

    # The teacher comes from a frame. Her address is that of a member of staff, whose account she does not get.
    framed = launch(new_page(), 1, "instructor", "&frame")
    with framed.context.expect_page() as opened:
        framed.frame_locator("iframe").get_by_role("link", name="Open Teambuilder").click()
    tess = opened.value
    tess.errors = framed.errors
    tess.get_by_role("button", name="Start with a new account").click()
    tess.get_by_role("button", name="Link the course").click()
    course = tess.url
    assert site.value("SELECT last_login FROM accounts_user WHERE username = 'tess'") is None
    tess.get_by_role("link", name="Check the roster").click(timeout=90_000)
    expect_refusal(launch(ada, 2, "student"), "not on this course’s roster")
    tess.get_by_role("button", name="Import", exact=True).click()
    expect(tess.get_by_role("button", name="Import", exact=True)).to_have_count(0)
    tess.goto(course)
    expect(tess.locator("#roster")).to_contain_text("102 students can open")
    inspect(tess, "lti-course")
    assert tess.request.get(f"{site.url}/cohorts/1/").status == 404

    sent = []
    ada.on("request", lambda request: request.url == f"{site.url}/lti/launch/" and sent.append(request.post_data))
    expect_signed_in(launch(ada, 2, "student"), "Ada Student")
    held = "SELECT c.name FROM accounts_student JOIN accounts_cohort c ON c.id = cohort_id WHERE user_id IS NOT NULL"
    assert site.rows(held) == [("Software Engineering",)]
    assert ada.request.get(course).status == 403
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    again = ada.request.post(f"{site.url}/lti/launch/", data=sent[0], headers=form)
    assert (again.status, "already been used" in again.text()) == (403, True)

    site.python(CONFIRM_MARKS)
    state("?outage=once")
    tess.goto(f"{course}marks/1/")
    tess.get_by_role("button", name="Send 2 marks now").click()
    expect(tess.locator("#deliveries")).to_contain_text("error 503", timeout=60_000)
    inspect(tess, "lti-marks")
    # The retry is due now, so that the test need not wait for it.
    with closing(sqlite3.connect(site.folder / "data" / DATABASE, timeout=60)) as database, database:
        database.execute("UPDATE lti_delivery SET due_at = '2000-01-01 00:00:00'")
    expect(tess.locator("#deliveries")).to_contain_text("Arrived: 2 of 2", timeout=60_000)
    assert state()["gradebook"] == {"user-2": 0.725, "user-3": 0.725}

    expect(launch(ada, 1, "student").locator("main")).to_contain_text("not on this course’s roster")
    assert tess.request.get(course).status == 404
    campus.forgive_statuses(ada)
