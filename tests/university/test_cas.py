from urllib.parse import parse_qs, urlsplit

import pytest

from tests.installation import free_port
from tests.university import campus
from tests.university.campus import expect_refusal, expect_signed_in


def at_provider(page, login):
    page.locator("[name=username]").fill(login)
    page.locator("[name=password]").fill("password")
    page.locator("[name=password]").press("Enter")
    return page


@pytest.mark.parametrize("protocol", ["cas", "cas2"])
def test_signing_in_by_cas(protocol, site, counterpart, new_page, tmp_path):
    python, port = campus.installed("cas") / "bin/python", free_port()
    campus.give_address(site)
    counterpart(port, python, campus.SCRIPTS / "cas_site.py", port, site.url)
    url = f"http://localhost:{port}/cas"
    campus.open_school(site, SSO=protocol, SSO_URL=url, SSO_NUMBER_CLAIM="user", SSO_TRUSTED_DOMAINS="uni.example")

    def arrive(login):
        return at_provider(campus.leave_for_provider(new_page(), site), login)

    bo, visited = new_page(), []
    bo.on("request", lambda request: visited.append(request.url))
    expect_signed_in(at_provider(campus.leave_for_provider(bo, site), "20260002"), "Bo Student")
    expect_signed_in(arrive("ada"), "Ada Student")
    expect_refusal(arrive("tess"), "on no roster")
    validation = {"cas": "GET /cas/p3/serviceValidate", "cas2": "GET /cas/serviceValidate"}[protocol]
    assert validation in (tmp_path / f"counterpart-{port}.log").read_text()

    # A used ticket is refused by us in a browser that started nothing, and by the server in one that did.
    used, stranger = next(url for url in visited if "ticket=" in url), new_page()
    stranger.goto(used)
    expect_refusal(stranger, "could not be checked")
    campus.leave_for_provider(stranger, site).wait_for_url(f"{url}/login*")
    service = parse_qs(urlsplit(stranger.url).query)["service"][0]
    stranger.goto(f"{service}&ticket={parse_qs(urlsplit(used).query)['ticket'][0]}")
    expect_refusal(stranger, "could not be checked")
    assert "did not accept the ticket" in site.log
    campus.forgive_statuses(stranger)
