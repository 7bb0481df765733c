"""The OpenAPI schema, the page that shows it, and the answer to an address that it does not have."""

from functools import cache
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from drf_spectacular.generators import SchemaGenerator
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from teambuilder.accounts.access import UserRequest, staff_required


@cache
def openapi_schema() -> dict[str, Any]:
    return SchemaGenerator().get_schema(public=True)


class Schema(APIView):
    schema = None
    http_method_names = ["get", "head"]

    def get(self, request: Request) -> Response:
        return Response(openapi_schema())


class NoSuchAddress(APIView):
    schema = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        raise NotFound(_("The API has no such address. Each ends with a slash, and /api/v1/docs/ lists them."))


@staff_required
def docs(request: UserRequest) -> HttpResponse:
    return render(request, "api/docs.html")
