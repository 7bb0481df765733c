from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import send_mail
from django.db import connection, transaction
from django.utils import timezone

from teambuilder.mail import delivery
from teambuilder.mail.configuration import smtp_settings
from teambuilder.mail.letters import Letter, send_letters
from teambuilder.mail.models import OutgoingMail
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


def letters(count):
    return [Letter(f"p{n}@example.org", "accounts.test", {}) for n in range(count)]


def seat(competition, students, to="mate@example.org"):
    team = {"name": "Owls", "topic": "", "members": [each.pk for each in students], "captain": None, "coach": None}
    return Letter(to, "teams.seat", {"activity": competition.pk, "team": team})


def let_time_pass():
    OutgoingMail.objects.exclude(next_try_at=None).update(next_try_at=timezone.now())


def test_a_message_is_sent_once_and_then_not_kept(server):
    queue_one()
    with server:
        delivery.deliver_due()
        delivery.deliver_due()
    (message,) = server.messages
    assert (message["Subject"], message.get_content().strip()) == ("Équipe 一", "Bonjour, 李雷")
    assert not OutgoingMail.objects.exists()


def test_a_message_waits_out_a_server_that_is_away_and_then_busy(server):
    queue_one()
    delivery.deliver_due()
    assert "ConnectionRefused" in delivery.queue_state().last_error
    with server:
        delivery.deliver_due()
        assert OutgoingMail.objects.get().attempts == 1, "it is not due yet"
        server.replies = ["451 Try later"]
        for _attempt in range(2):
            let_time_pass()
            delivery.deliver_due()
    assert len(server.messages) == 1


@pytest.mark.parametrize("reply", ["550 No such user", "550 5.1.1 Nobody here", "553 5.1.3 Bad address"])
def test_an_unknown_recipient_is_given_up_at_once_and_the_words_are_dropped(server, reply):
    server.replies = [reply]
    with server:
        queue_one()
        delivery.deliver_due()
    assert bytes(OutgoingMail.objects.get().content) == b""
    assert (delivery.queue_state().waiting, delivery.queue_state().given_up) == (0, 1)


@pytest.mark.parametrize(
    "reply", ["554 5.7.1 Relay access denied", "550 Too many messages", "552 5.2.2 Full", "550 Sender: user unknown"]
)
def test_any_other_refusal_is_tried_again(server, reply):
    server.replies = [reply]
    send_letters(letters(2))
    with server:
        delivery.deliver_due()
        assert delivery.queue_state().last_error == reply
        let_time_pass()
        delivery.deliver_due()
    assert [message["To"] for message in server.messages] == ["p1@example.org", "p0@example.org"]


def test_after_the_last_attempt_an_admin_can_see_a_message_and_send_it(server, admin, client_of):
    queue_one()
    for _attempt in range(12):
        let_time_pass()
        delivery.deliver_due()
    assert list(OutgoingMail.objects.values_list("attempts", "next_try_at")) == [(8, None)]
    OutgoingMail.objects.update(created_at=timezone.now() - timedelta(days=20))
    delivery.forget_old_failures()
    page = client_of(admin).get("/mail/").text
    assert all(words in page for words in ("pupil@example.org", "ConnectionRefused", "Try 1 message again"))
    assert "Bonjour" not in page
    client_of(admin).post("/mail/retry/")
    with server:
        delivery.deliver_due()
    assert len(server.messages) == 1


def test_a_letter_is_written_when_it_is_sent(server, competition, students):
    send_letters([seat(competition, students[:2])])
    gone = students[0].name
    students[0].delete()
    with server:
        delivery.deliver_due()
    body = server.messages[0].get_content()
    assert (gone in body, students[1].name in body) == (False, True)


def test_a_letter_that_fails_or_no_longer_applies_holds_up_no_other(server, competition):
    send_letters([Letter("a@example.org", "accounts.test", {"unknown": 1}), seat(competition, []), *letters(1)])
    competition.delete()
    with server:
        delivery.deliver_due()
    assert [message["To"] for message in server.messages] == ["p0@example.org"]
    assert OutgoingMail.objects.get().error.startswith("TypeError")


@pytest.mark.django_db(transaction=True)
def test_a_batch_shares_its_connection_and_urgent_mail_breaks_in(server):
    def ask_for_a_code():
        if not server.messages:
            send_letters([Letter("now@example.org", "accounts.test", {})], is_urgent=True)
            connection.close()

    server.on_message = ask_for_a_code
    send_letters(letters(20))
    with server:
        delivery.deliver_due()
    assert (len(server.messages), len(server.peers), server.messages[1]["To"]) == (21, 1, "now@example.org")


def test_a_long_batch_hands_the_rest_to_another(server, offers, monkeypatch):
    monkeypatch.setattr(delivery, "BATCH_SECONDS", 0)
    send_letters(letters(2))
    with server:
        delivery.deliver_due()
    assert (len(server.messages), len(offers)) == (1, 1)


def test_an_offer_lost_with_the_broker_is_made_again(server, offers):
    queue_one()
    delivery.offer_due_mail()
    delivery.offer_due_mail()
    assert len(offers) == 1
    OutgoingMail.objects.update(offered_at=timezone.now() - timedelta(minutes=2))
    delivery.offer_due_mail()
    assert len(offers) == 2


def test_codes_go_ahead_of_a_mass_of_notices_and_each_waits_its_turn(server, students, client):
    send_letters(letters(5))
    for student in students[:2]:
        client.post("/accounts/login/code/", {"email": student.email})
    with server:
        delivery.deliver_due()
    first = [message["To"] for message in server.messages[:3]]
    assert first == ["pupil1@example.org", "pupil2@example.org", "p0@example.org"]


def test_a_rolled_back_change_sends_nothing(server):
    with transaction.atomic():
        queue_one()
        transaction.set_rollback(True)
    assert not OutgoingMail.objects.exists()


def test_users_text_cannot_add_headers_and_bad_addresses_are_skipped(server, competition):
    competition.name = "Cup\r\nBcc: other@example.org"
    competition.save()
    assert send_letters(seat(competition, [], to) for to in ("a@example.org", "", "not an address")) == 1
    with server:
        delivery.deliver_due()
    assert (server.messages[0]["Bcc"], server.messages[0]["Subject"]) == (
        None,
        "Your team for Cup Bcc: other@example.org",
    )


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


@pytest.mark.parametrize("password", ["a#b", "12/b", "a?b", "a@b:c", "$a+b", "[a]"])
def test_a_password_is_read_as_typed(password):
    read = smtp_settings(f"smtp+tls://me@example.org:{password}@mail.example.org:2525")
    assert list(read.values())[:4] == ["mail.example.org", 2525, "me@example.org", password]
