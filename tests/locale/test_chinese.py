import re
from datetime import datetime

import pytest
from django.contrib.auth.password_validation import MinimumLengthValidator
from django.core.exceptions import ValidationError
from django.template import Context, Template
from django.utils import translation

from optimizer.messages import TEXT, joined, listing
from teambuilder.accounts.models import Student
from teambuilder.collection.forms.competitions import parse_sizes
from teambuilder.collection.models import Membership
from teambuilder.importing.layouts.choices import Choices
from teambuilder.teams import exports
from teambuilder.web.formats.en_GB import formats as english_formats
from teambuilder.web.formats.zh_Hans import formats as chinese_formats
from tests.importing.files import confirmed, delimited
from tests.installation import ROOT

NAMES = ["王芳", "李伟", "张敏", "刘洋"]


@pytest.fixture(autouse=True)
def in_chinese():
    with translation.override("zh-hans"):
        yield


def test_a_solvers_lists_have_chinese_punctuation():
    assert TEXT(text=listing("甲乙丙")).text(translate=translation) == "甲、乙和丙"
    assert TEXT(text=joined("甲乙", "; ")).text(translate=translation) == "甲；乙"


def test_pages_write_dates_and_lists_the_chinese_way():
    page = Template('{{ when|date:"WEEKDAY_TIME_FORMAT" }} {{ names|join:_(", ") }}')
    shown = page.render(Context({"when": datetime(2026, 3, 2, 9, 5), "names": ["<甲>", "乙"]}))
    assert shown == "3月2日 星期一 09:05 &lt;甲&gt;、乙"


def test_pages_use_only_date_formats_that_both_languages_have():
    pages = "".join(path.read_text() for path in (ROOT / "templates").rglob("*.html"))
    used = set(re.findall(r'\|date:"([^"]+)"', pages)) - {"DATE_FORMAT", "MONTH_DAY_FORMAT", "c"}
    assert used
    assert used <= set(vars(english_formats)) & set(vars(chinese_formats))


def test_a_message_that_django_leaves_in_english_is_translated():
    with pytest.raises(ValidationError, match="至少需要10个字符"):
        MinimumLengthValidator(10).validate("short")


def test_team_sizes_can_be_typed_with_chinese_commas():
    assert parse_sizes("5，5、4") == [5, 5, 4]


@pytest.mark.parametrize("language", ["en-gb", "zh-hans"])
@pytest.mark.parametrize("table", [exports._plain, exports._entry_form])
def test_exported_teams_import_again(table, language, admin):
    students = [Student(number=f"202600{n}", name=name, email=f"s{n}@example.org") for n, name in enumerate(NAMES)]
    members = [exports.Member(each.name, each, index in (1, 2), []) for index, each in enumerate(students)]
    groups = [
        exports.Group("1", "Cup", name, "赵老师", team) for name, team in [("A", members[:2]), ("B", members[2:])]
    ]
    with translation.override(language):
        rows = table(exports.ExportedPlan([], groups, "", False))
    assert ("团队" in rows[0]) == (language == "zh-hans")
    confirmed(delimited(rows), admin, kind="competitions", choices=Choices(competition="Cup"))
    seats = Membership.objects.order_by("student__number")
    assert list(seats.values_list("team__name", "student__number", "student__name", "is_captain")) == [
        ("A", "2026000", "王芳", False),
        ("A", "2026001", "李伟", True),
        ("B", "2026002", "张敏", True),
        ("B", "2026003", "刘洋", False),
    ]
