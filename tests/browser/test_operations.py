from playwright.sync_api import expect

from tests.browser.visits import inspect, sign_in


def test_an_admin_watches_the_workers_meets_the_size_limit_and_leaves_nothing_behind(demo, new_page, tmp_path):
    page = sign_in(new_page(), demo, "admin", demo.passwords["admin"])
    page.goto(f"{demo.url}/workers/")
    expect(page.get_by_text("Everything is running.")).to_be_visible()
    inspect(page, "workers-idle")
    demo.python("""
        from django.utils import timezone
        from teambuilder.teams.running import start_comparison
        build = Build.objects.get(name__contains="five")
        start_comparison(build, User.objects.get(username="teacher"), ["auto"], 3, 60)
        Job.objects.create(kind="import", status="failed", finished_at=timezone.now(), error="The worker stopped.")
        stopped = {"recipients": ["a.long.address@students.example.org"], "next_try_at": None}
        OutgoingMail.objects.create(letter="accounts.test", error="554 5.7.1 Relay access denied", **stopped)
        OutgoingMail.objects.create(error="550 5.1.1 No such user", **stopped)
    """)
    page.get_by_role("link", name="Refresh").click()
    expect(page.get_by_role("button", name="Stop")).to_have_count(3)
    inspect(page, "workers-busy")
    page.get_by_role("button", name="Stop").last.click()
    expect(page.get_by_text("It is stopping.")).to_be_visible()

    page.get_by_role("link", name="See the state of mail").click()
    expect(page.locator(".rows .badge")).to_have_text(["Given up: check the address", "Waits for you"])
    inspect(page, "mail-failures")

    (tmp_path / "huge.csv").write_bytes(b"x" * 60 * 2**20)
    page.goto(f"{demo.url}/imports/new/?cohort=1")
    page.locator("[name=file]").set_input_files(tmp_path / "huge.csv")
    page.locator("form.upload button").click()
    expect(page.get_by_text("at most 25 MB")).to_be_visible()
    page.errors[:] = [fault for fault in page.errors if "413" not in fault]

    page.goto(f"{demo.url}/cohorts/1/")
    page.locator(".site-menus summary").last.click()
    with page.expect_navigation():
        page.get_by_role("button", name="Sign out").click()
    page.go_back()
    expect(page.locator("[name=password]")).to_be_visible()
