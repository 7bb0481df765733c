"""A program written against release 1.0.0's OpenAPI schema keeps working."""

import copy
import gzip
import json
from pathlib import Path

import pytest

RELEASED = json.loads(gzip.decompress((Path(__file__).parent / "format_1/openapi.json.gz").read_bytes()))


def flattened(shape, schema):
    """With references followed, and a choice between shapes merged into one that lists every type and value."""
    if "$ref" in shape:
        return flattened(schema["components"]["schemas"][shape["$ref"].rpartition("/")[2]], schema)
    types = shape.get("type", [])
    merged = shape | {"type": {types} if isinstance(types, str) else set(types)}
    for part in (*shape.get("allOf", []), *shape.get("oneOf", []), *shape.get("anyOf", [])):
        part = flattened(part, schema)
        values = [*merged.get("enum", []), *part.get("enum", [])]
        merged = merged | part | {"type": merged["type"] | part["type"]} | ({"enum": values} if values else {})
    return merged


def shape_breaks(old, new, schema, place, *, is_request):
    old, new = flattened(old, RELEASED), flattened(new, schema)
    # A request may come to accept more types. An answer may not come to give more.
    if not (old["type"] <= new["type"] if is_request else old["type"] == new["type"]):
        yield f"{place}: changed type"
    if not is_request and old.get("format") != new.get("format"):
        yield f"{place}: changed format"
    if "enum" in new and (lost := [value for value in old.get("enum", ["any"]) if value not in new["enum"]]):
        yield f"{place}: lost the values {lost}"
    was_required, is_required = set(old.get("required", [])), set(new.get("required", []))
    for name in sorted(is_required - was_required if is_request else was_required - is_required):
        yield f"{place} {name}: {'newly required' if is_request else 'may be missing'}"
    parts = [(name, shape, new.get("properties", {}).get(name)) for name, shape in old.get("properties", {}).items()]
    parts += [(key, old[key], new.get(key)) for key in ("items", "additionalProperties") if old.get(key)]
    for name, before, after in parts:
        if after is None:
            yield f"{place} {name}: gone"
        elif isinstance(before, dict):
            yield from shape_breaks(before, after, schema, f"{place} {name}", is_request=is_request)


def messages_of(operation):
    """Each shape that it takes or gives. The parameters count as one object."""
    parameters = operation.get("parameters", [])
    shapes = {
        "request parameters": {
            "properties": {each["name"]: each["schema"] for each in parameters},
            "required": [each["name"] for each in parameters if each.get("required")]
            + ["body"] * operation.get("requestBody", {}).get("required", False),
        }
    }
    for name, message in {"request": operation.get("requestBody", {}), **operation["responses"]}.items():
        shapes[name] = {}
        shapes |= {f"{name} {media}": body["schema"] for media, body in message.get("content", {}).items()}
    return shapes


def breaks(schema):
    for path, operations in RELEASED["paths"].items():
        for method, old in operations.items():
            new = schema["paths"].get(path, {}).get(method)
            if new is None or new["operationId"] != old["operationId"]:
                yield f"{method} {path}: gone"
                continue
            shapes = messages_of(new)
            for name, shape in messages_of(old).items():
                place = f"{method} {path} {name}"
                if name in shapes:
                    yield from shape_breaks(shape, shapes[name], schema, place, is_request=name.startswith("request"))
                else:
                    yield f"{place}: gone"


def test_nothing_goes_changes_type_or_becomes_required(client_of, admin):
    assert list(breaks(client_of(admin).get("/api/v1/schema/").json())) == []


@pytest.mark.parametrize(
    ("component", "change", "found"),
    [
        ("Student", lambda shape: shape["properties"].pop("major"), "major: gone"),
        ("Student", lambda shape: shape["properties"]["id"].update(type="string"), "id: changed type"),
        ("StudentRequest", lambda shape: shape["required"].append("major"), "major: newly required"),
    ],
)
def test_the_check_notices_a_break(component, change, found):
    schema = copy.deepcopy(RELEASED)
    change(schema["components"]["schemas"][component])
    assert any(each.endswith(found) for each in breaks(schema))
