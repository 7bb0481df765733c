import unicodedata

import pytest

from teambuilder.accounts.matching import Basis, MentionFinder, Person, Rosters
from teambuilder.accounts.models import Cohort, Student
from teambuilder.importing.identities import IdentityColumns

NAMES = ["Will Long", "Li He", "Li Na", "Anna Long", "Will Smith", "王芳", "王芳芳", "欧阳晓明", "José García", "An Na"]


@pytest.fixture
def roster(cohort):
    return {
        name: Student.objects.create(
            cohort=cohort, number=str(number), name=name, email=f"s{number}@example.org", login=f"user{number}"
        )
        for number, name in enumerate(NAMES, start=1001)
    }


def marked(student, text, cohorts=None):
    """With sure mentions in [brackets], and doubtful ones in {braces}."""
    found = MentionFinder(Person(student)).find(text, [student.cohort_id] if cohorts is None else cohorts)
    for start, end, basis in reversed(found):
        opening, closing = "[]" if basis.is_sure else "{}"
        text = text[:start] + opening + text[start:end] + closing + text[end:]
    return text


def plain(text):
    return text.translate(dict.fromkeys(map(ord, "[]{}")))


MENTIONS = {
    "Will Long": [
        "you will need a long time",
        "[Will Long]’s part, [WILL  LONG], [Long, Will], [will_long].csv and [WillLong]2026.xlsx",
        "it {will long} be remembered",
        "Ask {Will}. {Long} ago, Willow belonged here",
        "Will Smith and Anna Long",
        "Anna {Long, Will} Smith",
        "{Will Long}-Taylor",
        "[S1001@example.org], not xs1001@example.org or s1001@example.org.uk",
        "page {1001}, not 21001 or 3.1001",
        "[Will Long] ([1001]), or [user1001]",
    ],
    "Li He": ["Li Na said he liked the line", "[Li He] and Li Na", "[He Li]", "I told {Li he} was late"],
    "王芳": ["我和[王芳]一起", "王芳芳很好", "[王　芳]", "王老师"],
    "欧阳晓明": ["[欧阳晓明]的队", "{晓明}很好"],
    "José García": ["[jose garcia] and [GARCÍA, José]", "{josé} helped"],
    "An Na": ["{Anna} wrote an essay", "Anna Long"],
}


def test_mentions_in_text(roster):
    found = {name: [marked(roster[name], plain(text)) for text in texts] for name, texts in MENTIONS.items()}
    assert found == MENTIONS


def test_a_namesake_makes_a_full_name_doubtful_wherever_either_could_be_meant(roster, cohort, teacher):
    other, will = Cohort.objects.create(name="Other"), roster["Will Long"]
    Student.objects.create(cohort=other, number="1", name="will long")
    scopes = [[cohort.pk], [other.pk], [cohort.pk, other.pk], []]
    assert [marked(will, "Will Long", scope) for scope in scopes] == ["[Will Long]", *["{Will Long}"] * 3]
    assert marked(will, "Will Long (1001)", []) == "[Will Long] ([1001])"
    teacher.name = "Li He"
    teacher.save()
    assert marked(roster["Li He"], "Li He") == "{Li He}"


def test_a_student_with_no_name_or_an_odd_one_matches_no_other_text(cohort):
    for number, name in enumerate(["", "-", ".*", "(", "A"]):
        assert marked(Student.objects.create(cohort=cohort, number=number, name=name), "A (1) - .* 0") == "A (1) - .* 0"


def judged(student, header, row, *, is_seen=True, is_import=False):
    cells = row.split("|")
    clues = IdentityColumns(header.split("|"), [cells], {}).clues(cells)
    return Person(student).match_row(clues, [student.cohort_id] * is_seen, is_import=is_import)


ROWS = [
    # Headings, a row, and the match where the uploader sees the student and where they do not.
    ("Last name|First name|Student ID", "Long|Will|1001", Basis.NUMBER, Basis.NUMBER),
    ("Surname|Name", "LONG|Will", Basis.NAME, Basis.OTHER_COHORT),
    ("Student", "Long, Will", Basis.NAME, Basis.OTHER_COHORT),
    ("Student", "Will Long (1001)", Basis.NUMBER, Basis.NUMBER),
    ("Name|Student ID", "Will J. Long|001001", Basis.NUMBER, Basis.NUMBER),
    ("Score|Player", "7|Will Long", Basis.NAME, Basis.OTHER_COHORT),
    ("id|Name", "5|Will Long", Basis.NAME, Basis.OTHER_COHORT),
    ("Name|E-mail", "Billy|S1001@example.org", Basis.EMAIL, Basis.EMAIL),
    ("Username|Score", "user1001|7", Basis.LOGIN, Basis.NUMBER_ONLY),
    ("Student ID|Score", "1001|7", Basis.NUMBER_ONLY, Basis.NUMBER_ONLY),
    ("Student ID|Name", "1001|Sam Stranger", Basis.NUMBER_ONLY, None),
    ("Student ID|Name", "7777|Will Long", Basis.OTHER_DETAILS, Basis.OTHER_DETAILS),
    ("Name|Score", "Will|1001", Basis.PART_OF_NAME, None),
    ("Name|Partner|Score", "Li Na|Will Long|1001", None, None),
    ("id|Name", "1001|Will Smith", None, None),
]


def test_rows_by_their_headings(roster):
    will = roster["Will Long"]
    assert [(h, row, judged(will, h, row), judged(will, h, row, is_seen=False)) for h, row, *_ in ROWS] == ROWS
    assert judged(will, "Student ID|Score", "1001|7", is_import=True) == Basis.NUMBER
    assert judged(roster["王芳"], "姓|名", "王|芳") == judged(roster["王芳"], "姓名", "王 芳") == Basis.NAME
    assert judged(roster["王芳"], "姓名", "王芳芳") is None
    assert judged(roster["José García"], "Name", unicodedata.normalize("NFD", "García, José")) == Basis.NAME


def test_a_number_tells_namesakes_apart_and_a_name_those_who_share_an_address(roster, cohort):
    will = roster["Will Long"]
    Student.objects.create(cohort=cohort, number="2002", name="Will Long")
    Student.objects.create(cohort=cohort, number="2003", name="Sue Long", email=will.email)
    rows = ["Will Long|", "Will Long|1001", "Will Long|2002"]
    assert [judged(will, "Name|Student ID", row) for row in rows] == [Basis.NAMESAKE, Basis.NUMBER, None]
    rows = [f"{name}|{will.email}" for name in ("", "Will Long", "Sue Long")]
    assert [judged(will, "Name|Email", row) for row in rows] == [Basis.NAMESAKE, Basis.EMAIL, None]


def test_one_person_on_two_rosters(roster):
    will, rows = roster["Will Long"], {}
    for label, details in {
        "address": {"number": "9", "name": "Long, Will", "email": will.email.upper()},
        "number and name": {"number": "1001", "name": "Will Long"},
        "name alone": {"number": "8", "name": "Will Long"},
        "a sibling": {"number": "9", "name": "Sue Long", "email": will.email},
    }.items():
        rows[Student.objects.create(cohort=Cohort.objects.create(name=label), **details).pk] = label
    found = {rows[other.pk]: is_same for other, is_same in Person(will).lookalikes.items()}
    assert found == {"address": True, "number and name": True, "name alone": False, "a sibling": False}
    first = Rosters(Student.objects.all()).first_rows()
    assert [label for pk, label in rows.items() if first[pk] == pk] == ["name alone"]


def test_namesakes_with_one_made_up_number_and_different_addresses_are_two_people(db):
    for label in ("a", "b"):
        cohort = Cohort.objects.create(name=label)
        student = Student.objects.create(cohort=cohort, number="auto-001", name="Li Na", email=f"{label}@example.org")
    assert list(Person(student).lookalikes.values()) == [False]


def test_a_nickname_is_a_doubtful_mention(roster):
    roster["Li He"].nickname = "Sunny"
    assert marked(roster["Li He"], "Sunny did the slides") == "{Sunny} did the slides"
