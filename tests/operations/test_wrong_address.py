from django.test import Client


def test_a_form_from_an_address_that_is_not_the_sites_names_the_setting(db):
    """As behind a proxy that rewrites the Host header."""
    page = Client(enforce_csrf_checks=True).post("/accounts/login/", headers={"Origin": "https://teams.example.org"})
    assert (page.status_code, "TEAMBUILDER_URL" in page.text) == (403, True)


def test_the_page_for_a_wrong_host_name_leads_to_the_right_one(client, settings):
    page = client.get("/", headers={"Host": "teams.example.org"})
    assert f'href="{settings.SITE_URL}/"' in page.text
