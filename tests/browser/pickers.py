"""Choosing from a list that is searched by typing."""

from playwright.sync_api import expect

from tests.browser.loading import once_loaded


def pick(combobox, text):
    """Types the text, takes the first option that matches, and waits until the list has closed."""
    options = combobox.locator("xpath=ancestor::*[contains(@class, 'ts-wrapper')]").locator(".ts-dropdown")
    once_loaded(combobox)
    combobox.click()
    combobox.fill(text)
    # Only a filtered list has highlights. An option that is merely under the mouse is active too.
    options.locator(".option:has(.highlight)", has_text=text).first.click()
    expect(options).to_be_hidden()
