"""Shows ready-made questions in the reader's language, although they were stored in the teacher's."""

from collections.abc import Callable, Sequence
from functools import cache

from django.conf import settings
from django.utils import translation

ReadyTexts = Callable[[], Sequence[str]]


def in_readers_language(text: str, ready_texts: ReadyTexts) -> str:
    """Translates a stored text if it is one of `ready_texts` in any language. A teacher's own words stay as they are.

    `ready_texts` lists them in the active language, always in the same order.
    """
    return _translations(ready_texts, translation.get_language()).get(text, text)


@cache
def _translations(ready_texts: ReadyTexts, language: str) -> dict[str, str]:
    def listed_in(code: str) -> Sequence[str]:
        with translation.override(code):
            return ready_texts()

    own = listed_in(language)
    return {text: ours for code, _name in settings.LANGUAGES for text, ours in zip(listed_in(code), own, strict=True)}
