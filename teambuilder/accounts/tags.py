"""Template filters that say what a person may do, and the warning about links that others cannot open."""

from urllib.parse import urlsplit

from django import template
from django.conf import settings

from teambuilder.accounts import ownership
from teambuilder.web.outgoing import LOOPBACK

register = template.Library()
register.filter("can_make_cohorts", ownership.can_make_cohorts)
register.filter("manages", ownership.manages)


@register.inclusion_tag("accounts/_local_links.html")
def local_links_warning() -> dict[str, str]:
    """Warns, where links are handed out, if the site's address can be opened only on the server itself."""
    return {"local_address": settings.SITE_URL if urlsplit(settings.SITE_URL).hostname in LOOPBACK else ""}
