"""What drf-spectacular cannot work out for itself: query strings, errors, and how strict the bodies are."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from teambuilder.api.errors import CODES, CONFLICT_CODES

READS = ("list", "retrieve")
ERRORS = {
    "type": "object",
    "required": ["errors"],
    "properties": {
        "errors": {
            "type": "array",
            "minItems": 1,
            "items": {
                "type": "object",
                "required": ["field", "code", "message"],
                "properties": {
                    "field": {
                        "type": ["string", "null"],
                        "description": "Such as `name` or `teams.0.coach`; null for the request as a whole.",
                    },
                    "code": {"type": "string", "enum": [*CODES.values(), *CONFLICT_CODES]},
                    "message": {"type": "string", "description": "The cause, for a person. Its wording may change."},
                },
            },
        }
    },
}
REFUSALS = {
    "400": "Something in the request is wrong, or cannot be done to this record.",
    "401": "No token that works.",
    "403": "Not allowed for this person or token.",
    "404": "No such record or page, or not yours to see.",
    "429": "Too many requests. Wait for the seconds in `Retry-After`.",
}
REFUSALS_OF_CHANGES = {"409": "Not at this moment: `code` says why."}
REFUSALS_OF_BODIES = {"413": "The body is too large.", "415": "The body has another content type."}


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "teambuilder.api.access.BearerAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "Made under “API tokens” in your account’s menu."}


class ResourceSchema(AutoSchema):
    """Describes a `Resource`. An action's docstring gives its summary and its description."""

    def get_override_parameters(self) -> list[Any]:
        serializer = self.view.get_query_serializer()
        return [serializer] if serializer().fields else []

    def get_operation_id(self) -> str:
        """Names the operation. An action that can be both read and changed gets a name for each."""
        name = f"{self.get_tags()[0]}_{self.view.action}"
        return f"{name}_update" if self.method == "PATCH" and self.view.action != "partial_update" else name

    def get_summary(self) -> str:
        name = self.view.basename
        usual = {"list": f"List the {self.get_tags()[0]}", "retrieve": f"Read one {name}"}
        return usual.get(self.view.action) or self._docstring()[0]

    def get_description(self) -> str:
        notes = []
        if self.view.action in self.view.manager_actions:
            notes = ["For admins, and for teachers in the cohorts that they make, where the school allows it."]
        return " ".join([*notes, super().get_description() if self.view.action in READS else self._docstring()[1]])

    def _docstring(self) -> tuple[str, str]:
        first, _break, rest = super().get_description().partition("\n\n")
        return first.removesuffix("."), rest


def add_refusals(result: dict[str, Any], **_context: Any) -> dict[str, Any]:
    """Adds to each operation the error answers that it can give."""
    result["components"]["schemas"]["Errors"] = ERRORS
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Errors"}}}
    for operations in result["paths"].values():
        for method, operation in operations.items():
            refusals = REFUSALS | (REFUSALS_OF_CHANGES if method != "get" else {})
            refusals |= REFUSALS_OF_BODIES if "requestBody" in operation else {}
            for code, meaning in sorted(refusals.items()):
                operation["responses"][code] = {"description": meaning, "content": content}
    return result


def tighten_schemas(result: dict[str, Any], **_context: Any) -> dict[str, Any]:
    """Says that a request may have no other fields, and that an answer always has all of its own."""
    for name, component in result["components"]["schemas"].items():
        if name.endswith("Request"):
            component["additionalProperties"] = False
        else:
            component["required"] = list(component["properties"])
    return result
