"""Fields' names: when two are the same, and which suggest a sensitive field."""

import re
import unicodedata

SENSITIVE = re.compile(
    r"\b(gender|sex|sexual\w*|pronouns?|female|woman|ethnic\w*|race|racial|minority|urm|indigenous|caste|nationality"
    r"|citizen\w*|international|country|visa|religio\w*|faith|disab\w*|accommodations?|special needs|sen|iep|health"
    r"|medical|neurodiver\w*|lgbt\w*|age|birth\w*|dob|income|pell|first ?gen\w*|veteran|(first|native|home) language"
    r"|geschlecht|behinderung|herkunft|sexe|genre|sexo|género|etnia|discapacidad|handicap)\b"
    r"|性别|性別|民族|种族|国籍|宗教|残疾|残障|健康|政治面貌|籍贯|年龄|出生|贫困"
)


def name_key(name: str) -> str:
    """The same for names that differ only in case, spacing or the width of their letters."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def sounds_sensitive(name: str) -> bool:
    """True for a name such as Gender, StudentEthnicity or has_disability."""
    return bool(SENSITIVE.search(name_key(re.sub(r"(?<=[a-z])(?=[A-Z])|[_-]|\d", " ", name))))
