"""The steps that every editing page takes between a request and a service function."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from teambuilder.collection.removal import goes_with


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to: None unless the request is a POST."""
    return request.POST if request.method == "POST" else None


def row_id(text: str | None) -> int:
    """A key from a query string or form; 0, which no row has, for anything else."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 18 else 0


def saved(form: forms.BaseForm, save: Callable[[], object]) -> bool:
    """Saves a valid form. What the service refuses is shown on the form."""
    if not form.is_valid():
        return False
    try:
        save()
    except ValidationError as error:
        by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
        for name, texts in by_field.items():
            form.add_error(name if name in form.fields else None, ValidationError(texts))
        return False
    return True


def attempt(request: HttpRequest, action: Callable[[], object], success: str) -> bool:
    """Runs a button's action, and tells the user that it succeeded or why it was refused."""
    try:
        action()
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return False
    messages.success(request, success)
    return True


def form_page(
    request: HttpRequest, form: forms.BaseForm, title: str, back: Any, template: str = "form_page.html", **more: Any
) -> HttpResponse:
    """Renders a page that is one form. `back` is the record that it belongs to, or an address and its label."""
    url, label = back if isinstance(back, tuple) else (back.get_absolute_url(), str(back))
    context = {"form": form, "title": title, "submit": _("Save"), "back_url": url, "back_label": label}
    return render(request, template, context | more)


def deletion_page(
    request: HttpRequest, row: Any, delete: Callable[[], object], afterwards: str, note: str = ""
) -> HttpResponse:
    """Lists what would go with the row and, on a POST, deletes it and redirects to `afterwards`."""
    context = {"name": str(row), "back_url": row.get_absolute_url(), "note": note}
    try:
        if request.method == "POST":
            delete()
            messages.success(request, _("Deleted “%s”.") % context["name"])
            return redirect(afterwards)
        context["lost"] = goes_with(row)
    except ValidationError as error:
        context["refusal"] = " ".join(error.messages)
    return render(request, "collection/delete.html", context)
