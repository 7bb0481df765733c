import re

import pytest

from tests.browser.visits import DESKTOP
from tests.installation import Installation


@pytest.fixture
def new_page(browser):
    """Opens pages with separate sign-ins, and fails the test on any error in their consoles."""
    contexts, errors = [], []

    def open_page(viewport=DESKTOP, **options):
        contexts.append(browser.new_context(viewport=viewport, **options))
        page = contexts[-1].new_page()
        page.errors = errors
        page.on("console", lambda message: message.type == "error" and errors.append(f"{page.url}: {message.text}"))
        page.on("pageerror", lambda error: errors.append(f"{page.url}: {error}"))
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors, "\n".join(errors)


@pytest.fixture
def site(browser, tmp_path):
    """A new, empty installation. Set `site.environment`, then call `site.start()`."""
    installation = Installation(tmp_path)
    yield installation
    installation.stop()


@pytest.fixture
def demo(site):
    """The running demo, with `passwords` by user name."""
    site.start("demo")
    site.environment["TEAMBUILDER_DATA"] += "/demo"
    site.passwords = dict(re.findall(r"^  (\w+) +(\w+)$", site.log, re.MULTILINE))
    return site
