"""Reading a request's body, within limits of size."""

import json
from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework import parsers
from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from teambuilder.api.errors import TooLarge
from teambuilder.importing.reading.sheets import MAX_BYTES, MEGABYTE

MOST_JSON_BYTES = 2 * MEGABYTE
ROOM_FOR_FORM_FIELDS = 100_000


class JsonParser(parsers.JSONParser):
    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> Any:
        content = stream.read(MOST_JSON_BYTES + 1)
        if len(content) > MOST_JSON_BYTES:
            raise TooLarge(_("A JSON body can have at most %d MB.") % (MOST_JSON_BYTES // MEGABYTE))
        try:
            body = json.loads(content)
            # Python also reads NaN and lone surrogates, which can be neither stored nor sent back.
            json.dumps(body, ensure_ascii=False, allow_nan=False).encode()
        except (ValueError, RecursionError) as error:
            raise ParseError(_("The body is not valid JSON: %s.") % error) from None
        return body


class UploadParser(parsers.MultiPartParser):
    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        if int(stream.META["CONTENT_LENGTH"]) > MAX_BYTES + ROOM_FOR_FORM_FIELDS:
            raise TooLarge({"file": _("A file can have at most %d MB.") % (MAX_BYTES // MEGABYTE)})
        return super().parse(stream, media_type, parser_context)


class AlwaysJson(DefaultContentNegotiation):
    """Answers in JSON whatever `Accept` says, so that a request for a spreadsheet can be refused in JSON."""

    def select_renderer(self, request: Request, renderers: list[Any], format_suffix: Any = None) -> tuple[Any, str]:
        return renderers[0], renderers[0].media_type
