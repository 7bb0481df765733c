"""Messages for people, kept as a code and its values, and worded only when they are shown.

A model declares its wordings in its own `messages.py`, and calls one to make a message:

    TOO_FEW = Wording("squad.too_few", _("%(role)s has only %(count)d candidates."))
    message = TOO_FEW(role=Ref.team("goalkeeper"), count=0)
    message.text(names=..., translate=...)

Codes and the names of their values are stored, so keep them when a wording changes.
"""

import gettext
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from importlib import import_module
from typing import Any, Literal, NamedTuple, Protocol, Self, TypeAlias

from pydantic import BaseModel, ConfigDict

ITEMS_SHOWN = 6
# The packages whose wordings are loaded when a stored code begins with their name.
PACKAGES = ("competition", "groups", "seating", "skills", "squad")


class Translator(Protocol):
    """Turns English into one language. `django.utils.translation` is one, and so is a `gettext.GNUTranslations`."""

    def gettext(self, message: str, /) -> str: ...

    def ngettext(self, singular: str, plural: str, number: int, /) -> str: ...


ENGLISH: Translator = gettext.NullTranslations()


class Plural(NamedTuple):
    """Two forms of a text. `number` names the value that chooses between them."""

    singular: str
    plural: str
    number: str


# These two have the names that Django's `makemessages` looks for.
def gettext_noop(text: str) -> str:
    """Marks a text for translation, and leaves it as it is. Import it as `_`."""
    return text


def ngettext_lazy(singular: str, plural: str, number: str) -> Plural:
    """Marks a text with a plural for translation."""
    return Plural(singular, plural, number)


_ = gettext_noop


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Ref(_Stored):
    """The id of something in a problem, which a page shows by its name."""

    kind: Literal["student", "competition", "team", "field"]
    id: str

    @classmethod
    def student(cls, key: str) -> Self:
        """A student or a candidate."""
        return cls(kind="student", id=key)

    @classmethod
    def competition(cls, key: str) -> Self:
        return cls(kind="competition", id=key)

    @classmethod
    def team(cls, key: str) -> Self:
        """A team, or a squad's role."""
        return cls(kind="team", id=key)

    @classmethod
    def field(cls, key: str) -> Self:
        """A field, a skill or an objective."""
        return cls(kind="field", id=key)


Namer: TypeAlias = Callable[[Ref], str]


def bare_id(ref: Ref) -> str:
    return ref.id


class Listing(_Stored):
    """Values shown as "a, b and c", or as "a, b and 7 more"; with a `separator`, simply joined by it."""

    items: list["Value"]
    more: int = 0
    separator: str | None = None


class Message(_Stored):
    """A code and its values. `model_dump()` is JSON, which `Message.load` reads back."""

    code: str
    values: dict[str, "Value"] = {}

    @classmethod
    def load(cls, stored: str | dict[str, Any]) -> "Message":
        """A stored message, or a finished sentence from release 1.0.0."""
        return SENTENCE(text=stored) if isinstance(stored, str) else cls.model_validate(stored)

    def __str__(self) -> str:
        return self.text()

    def text(self, names: Namer = bare_id, translate: Translator = ENGLISH) -> str:
        """The message in words: by default in English, with bare ids."""
        shown = {name: _show(value, names, translate) for name, value in self.values.items()}
        if wording := _find_wording(self.code):
            with suppress(KeyError, TypeError, ValueError):
                return wording.fill(shown, translate)
        # Stored by another release, which had other codes or other values.
        topic = self.code.rpartition(".")[2].replace("_", " ")
        facts = "; ".join(f"{name}: {value}" for name, value in shown.items())
        return f"{topic} ({facts})" if facts else topic

    def refs(self) -> list[Ref]:
        """Every id in the message, however deep."""
        return list(_refs_in(self))

    def renamed(self, old: Ref, new_id: str) -> "Message":
        """A copy with one id replaced. Text that only looks like the id is left alone."""
        values = {name: _rename(value, old, new_id) for name, value in self.values.items()}
        return Message(code=self.code, values=values)


Value: TypeAlias = int | float | str | Ref | Listing | Message
Listing.model_rebuild()
Message.model_rebuild()

_CATALOGUE: dict[str, "Wording"] = {}


class Wording:
    """The text of one code, with a `%(name)s` for each value. Calling it makes a message."""

    def __init__(self, code: str, template: str | Plural) -> None:
        self.code, self.template = code, template
        if _CATALOGUE.setdefault(code, self).template != template:
            raise ValueError(f"The code {code} already has another wording.")

    def __call__(self, **values: Value) -> Message:
        # A NumPy scalar becomes the plain number that JSON can hold.
        plain = {name: value.item() if hasattr(value, "item") else value for name, value in values.items()}
        return Message(code=self.code, values=plain)

    def fill(self, shown: dict[str, Any], translate: Translator) -> str:
        """The text in the translator's language, with the values put in."""
        if isinstance(self.template, Plural):
            singular, plural, number = self.template
            return translate.ngettext(singular, plural, shown[number]) % shown
        return translate.gettext(self.template) % shown


# Finished text, with nothing in it to name or translate.
TEXT = Wording("text", "%(text)s")
# A finished sentence from release 1.0.0, whose ids are part of its text.
SENTENCE = Wording("sentence", "%(text)s")
# Translators: between the items of a list.
_COMMA = _(", ")
_SEMICOLON = _("; ")
_AND = Wording("and", _("%(first)s and %(last)s"))
_MORE = Wording("more", ngettext_lazy("%(count)d more", "%(count)d more", "count"))


def listing(items: Iterable[Value], most: int = ITEMS_SHOWN) -> Listing:
    """A list in words. Past `most` items, the rest are only counted."""
    every = list(items)
    shown = every if len(every) <= most else every[: most - 1]
    return Listing(items=shown, more=len(every) - len(shown))


def joined(items: Iterable[Value], separator: str = ", ") -> Listing:
    """Values with a separator between them, and none left out."""
    return Listing(items=list(items), separator=separator)


def sentences(*messages: Message) -> Message:
    """Several sentences as one message."""
    return TEXT(text=joined(messages, " "))


def _find_wording(code: str) -> Wording | None:
    """A process that only shows a message may not yet have imported the module that words it."""
    if code not in _CATALOGUE:
        package = code.partition(".")[0]
        modules = [f"{package}.messages", f"{package}.rules"] if package in PACKAGES else ["rules"]
        for module in modules:
            with suppress(ModuleNotFoundError):
                import_module(f"optimizer.{module}")
    return _CATALOGUE.get(code)


def figure(value: float) -> str:
    """A number for a sentence, without binary noise."""
    return f"{value:,.0f}" if abs(value) >= 1e11 else f"{value:,.12g}"


class _Figure(float):
    """A number that `%s` writes as a `figure`, and that `%.2f` can still round."""

    def __str__(self) -> str:
        return figure(self)


def _show(value: Value, names: Namer, translate: Translator) -> str | float:
    match value:
        case Ref():
            return names(value)
        case Message():
            return value.text(names, translate)
        case Listing():
            items = [str(_show(item, names, translate)) for item in value.items]
            if value.more:
                items.append(_MORE.fill({"count": value.more}, translate))
            if value.separator is not None or len(items) < 2:
                separator = value.separator or ""
                return (translate.gettext(separator) if separator in (_COMMA, _SEMICOLON) else separator).join(items)
            return _AND.fill({"first": translate.gettext(_COMMA).join(items[:-1]), "last": items[-1]}, translate)
        case float():
            return _Figure(value)
    return value


def _refs_in(value: Value) -> Iterator[Ref]:
    if isinstance(value, Ref):
        yield value
    elif isinstance(value, Message | Listing):
        for part in value.items if isinstance(value, Listing) else value.values.values():
            yield from _refs_in(part)


def _rename(value: Value, old: Ref, new_id: str) -> Value:
    if isinstance(value, Message):
        return value.renamed(old, new_id)
    if isinstance(value, Listing):
        return value.model_copy(update={"items": [_rename(item, old, new_id) for item in value.items]})
    return Ref(kind=old.kind, id=new_id) if value == old else value
