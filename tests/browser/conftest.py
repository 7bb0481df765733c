import pytest

from tests.browser.sites import Site
from tests.browser.visits import DESKTOP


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
def site(browser, shared_server, tmp_path):
    """An empty installation. Set `site.environment` if need be, then call `site.start()`."""
    installation = Site(tmp_path, shared_server)
    yield installation
    installation.stop()


@pytest.fixture
def demo(site):
    """A running installation with the demo's data, and its `passwords` by user name."""
    site.passwords = site.start().shared.load_demo()
    return site
