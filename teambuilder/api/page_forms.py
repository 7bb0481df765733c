"""Sends a request's values through a page's own form, so that the API can accept nothing that the page refuses."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.forms import BaseForm
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError

Form = TypeVar("Form", bound=BaseForm)


def submit(
    make_form: Callable[[dict[str, Any] | None], Form],
    changes: Mapping[str, Any],
    api_names: Mapping[str, str] | None = None,
) -> Form:
    """Returns the valid form, as if someone had opened the page, made these changes and sent it.

    `api_names` gives the API's name for each of the form's fields that it calls something else.
    """
    shown = make_form(None)
    faults = {name: [_("This does not apply here.")] for name in changes if name not in shown.fields}
    form = make_form({name: shown[name].value() for name in shown.fields} | dict(changes))
    faults |= {name: [str(message) for message in messages] for name, messages in form.errors.items()}
    if faults:
        raise ValidationError({(api_names or {}).get(name, name): messages for name, messages in faults.items()})
    return form
