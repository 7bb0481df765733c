import pytest


@pytest.fixture(autouse=True)
def mail_is_on(settings, monkeypatch):
    settings.MAIL_ENABLED = True
    monkeypatch.setattr("teambuilder.accounts.sign_in_urls.LEAST_SECONDS", 0)
