"""The first start. Only someone who can read the server's terminal may become the first admin."""

from django.conf import settings
from django.urls import reverse
from django.utils.crypto import salted_hmac

from teambuilder.accounts.models import Role, User


def needs_admin() -> bool:
    return not User.objects.filter(role=Role.ADMIN).exists()


def setup_code() -> str:
    return salted_hmac("first-admin", "", algorithm="sha256").hexdigest()[:24]


def setup_link() -> str:
    # Only this app's routes, since loading them all takes a second.
    path = reverse("setup", urlconf="teambuilder.accounts.urls")
    return f"{settings.SITE_URL}{path}?code={setup_code()}"
