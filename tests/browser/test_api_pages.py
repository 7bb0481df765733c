from playwright.sync_api import expect

from tests.browser.visits import inspect, sign_in

PASSWORD = "seven purple lanterns"


def test_making_a_token_and_trying_the_reference(site, new_page):
    site.start().python(f"""
        User.objects.create_superuser("admin", "{PASSWORD}", name="Registrar")
        Cohort.objects.create(name="Class A")
    """)
    page, addresses = new_page(permissions=["clipboard-read", "clipboard-write"]), []
    sign_in(page, site, "admin", PASSWORD)
    page.locator(".site-menus summary").last.click()
    page.get_by_role("link", name="API tokens").click()
    inspect(page, "api-no-tokens")
    page.get_by_role("link", name="New token").click()
    page.locator("[name=password]").fill(PASSWORD)
    page.locator("[name=password]").press("Enter")
    page.get_by_label("Name", exact=True).fill("Nightly import")
    inspect(page, "api-token-form")
    page.get_by_role("button", name="Make token").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    bearer = {"Authorization": "Bearer " + page.evaluate("navigator.clipboard.readText()")}
    assert page.request.get(f"{site.url}/api/v1/cohorts/", headers=bearer).ok
    inspect(page, "api-token-made")
    page.get_by_role("link", name="Done").click()
    inspect(page, "api-tokens")
    page.get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("It no longer works")).to_be_visible()
    assert page.request.get(f"{site.url}/api/v1/cohorts/", headers=bearer).status == 401

    page.on("request", lambda request: addresses.append(request.url))
    page.get_by_role("link", name="API reference").click()
    expect(page.get_by_text("Add a cohort")).to_be_visible()
    inspect(page, "api-reference")
    page.get_by_text("Add a cohort").click()
    page.get_by_role("button", name="Try it out").click()
    page.locator("textarea").fill('{"name": "Class B"}')
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table tbody .response-col_status")).to_have_text("201")
    assert all(address.startswith((site.url, "data:")) for address in addresses)
