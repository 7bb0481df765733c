"""Messages of Django and REST framework that our catalogues supply or replace. Only extraction reads this."""

from django.utils.translation import gettext_noop, ngettext_lazy

ngettext_lazy(
    "This password is too short. It must contain at least %d character.",
    "This password is too short. It must contain at least %d characters.",
)
gettext_noop("%(model)s instance with %(field)s %(value)r is not a valid choice.")
gettext_noop("A valid biginteger is required.")
gettext_noop("Integer value too large to convert to float")
# Translators: leave this in English. It names the language for those who cannot read the page.
gettext_noop("English")
