from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import send_mail
from django.db import transaction
from django.utils import timezone

from teambuilder.mail import delivery
from teambuilder.mail.configuration import smtp_settings
from teambuilder.mail.models import OutgoingMail
from teambuilder.mail.notices import Notice, send_notices
from tests.mail.server import MailServer


@pytest.fixture
def server(db, settings):
    server = MailServer()
    settings.MAIL_ENABLED = True
    settings.EMAIL_BACKEND = "teambuilder.mail.backend.QueueBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    return server


@pytest.fixture
def offers(monkeypatch):
    offers = []
    monkeypatch.setattr(delivery, "send_to_worker", lambda _task, row, queue: offers.append(row) or True)
    return offers


def queue_one():
    send_mail("Équipe 一", "Bonjour, 李雷", None, ["pupil@example.org"])
    return OutgoingMail.objects.latest("pk").pk


def let_time_pass():
    OutgoingMail.objects.exclude(next_try_at=None).update(next_try_at=timezone.now())


def test_a_message_is_sent_once_and_then_not_kept(server):
    row = queue_one()
    with server:
        delivery.deliver(row)
        delivery.deliver(row)
    (message,) = server.messages
    assert (message["Subject"], message.get_content().strip()) == ("Équipe 一", "Bonjour, 李雷")
    assert not OutgoingMail.objects.exists()


def test_a_message_waits_out_a_server_that_is_away_and_then_busy(server):
    row = queue_one()
    delivery.deliver(row)
    assert "ConnectionRefused" in delivery.queue_state().last_error
    with server:
        delivery.deliver(row)
        assert OutgoingMail.objects.get().attempts == 1, "it is not due yet"
        server.replies = ["451 Try later"]
        for _attempt in range(2):
            let_time_pass()
            delivery.deliver(row)
    assert len(server.messages) == 1


def test_an_unknown_recipient_is_given_up_at_once_and_the_words_are_dropped(server):
    server.replies = ["550 No such user"]
    with server:
        delivery.deliver(queue_one())
    assert bytes(OutgoingMail.objects.get().content) == b""
    assert (delivery.queue_state().waiting, delivery.queue_state().given_up) == (0, 1)


def test_attempts_end(server):
    row = queue_one()
    for _attempt in range(12):
        let_time_pass()
        delivery.deliver(row)
    assert list(OutgoingMail.objects.values_list("attempts", "next_try_at")) == [(8, None)]


def test_an_offer_lost_with_the_broker_is_made_again(server, offers):
    row = queue_one()
    delivery.offer_due_mail()
    delivery.offer_due_mail()
    assert offers == [row]
    OutgoingMail.objects.update(offered_at=timezone.now() - timedelta(minutes=2))
    delivery.offer_due_mail()
    assert offers == [row, row]


def test_codes_go_ahead_of_a_mass_of_notices_and_each_waits_its_turn(server, offers, students, client):
    send_notices(Notice(f"p{n}@example.org", "Notice", "Text") for n in range(200))
    for student in students[:2]:
        client.post("/accounts/login/code/", {"email": student.email})
    delivery.offer_due_mail()
    first = [OutgoingMail.objects.get(pk=row).recipients[0] for row in offers[:3]]
    assert (first, len(offers)) == (["pupil1@example.org", "pupil2@example.org", "p0@example.org"], 50)


def test_a_rolled_back_change_sends_nothing(server):
    with transaction.atomic():
        queue_one()
        transaction.set_rollback(True)
    assert not OutgoingMail.objects.exists()


def test_users_text_cannot_add_headers_and_bad_addresses_are_skipped(server):
    notices = [Notice(to, "Cup\r\nBcc: other@example.org", "Text") for to in ("a@example.org", "", "not an address")]
    assert send_notices(notices) == 1
    with server:
        delivery.deliver(OutgoingMail.objects.get().pk)
    assert (server.messages[0]["Bcc"], server.messages[0]["Subject"]) == (None, "Cup Bcc: other@example.org")


def test_nothing_is_stored_while_mail_is_off(server, settings):
    settings.MAIL_ENABLED = False
    assert send_mail("Subject", "Text", None, ["a@example.org"]) == 0
    assert not OutgoingMail.objects.exists()


def test_the_url_gives_the_server():
    assert smtp_settings("") == {}
    assert smtp_settings("smtp+tls://me%40example.org:p%2Fw@mail.example.org") == {
        "EMAIL_HOST": "mail.example.org",
        "EMAIL_PORT": 587,
        "EMAIL_HOST_USER": "me@example.org",
        "EMAIL_HOST_PASSWORD": "p/w",
        "EMAIL_USE_TLS": True,
        "EMAIL_USE_SSL": False,
    }


@pytest.mark.parametrize("url", ["mail.example.org", "http://mail.example.org", "smtp://", "smtp://u:secret@h:port"])
def test_a_wrong_url_is_refused_without_showing_it(url):
    with pytest.raises(ImproperlyConfigured, match="EMAIL_URL must look like") as error:
        smtp_settings(url)
    assert "secret" not in str(error.value)
