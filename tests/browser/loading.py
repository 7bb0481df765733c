"""Waiting until a page can be used. Its markup shows before its scripts have run."""

from playwright.sync_api import expect


def once_loaded(locator):
    """Returns the locator when it is visible, and the page that has it has finished loading."""
    expect(locator).to_be_visible()
    locator.page.wait_for_load_state()
    return locator
