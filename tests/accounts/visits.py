"""Ways of signing in, as a browser would."""

import re
from urllib.parse import urlsplit

from django.contrib.auth import get_user
from django.core import mail
from django.test import Client

PASSWORD = "seven purple lanterns"


def ask_for_code(address, **options):
    client = Client(**options)
    client.asked = client.post("/accounts/login/code/", {"email": address})
    return client


def last_code():
    return re.search(r"\b[A-Z0-9]{4}-[A-Z0-9]{4}\b", mail.outbox[-1].body)[0]


def type_code(client, code):
    client.post("/accounts/login/code/confirm/", {"code": code})
    return client


def by_code(address):
    return type_code(ask_for_code(address), last_code())


def by_password(login, password=PASSWORD, **options):
    client = Client(**options)
    client.answer = client.post("/accounts/login/", {"login": login, "password": password})
    return client


def by_link(url):
    client = Client()
    client.post(urlsplit(url).path)
    return client


def is_signed_in(client):
    return get_user(client).is_authenticated


def rows_seen_by(client):
    response = client.get("/my/")
    return list(response.context["students"]) if response.status_code == 200 else []


def with_password(user):
    user.set_password(PASSWORD)
    user.save()
    return user
