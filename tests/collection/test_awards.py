"""Reading awards from text, entering and importing them, and the school's lists."""

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from teambuilder.collection.awards.lists import award_lists
from teambuilder.collection.awards.services import Edit, change_award_lists
from teambuilder.collection.models import Team
from teambuilder.importing.services import undo_import
from tests.api.calling import Caller
from tests.importing.files import confirmed

pytestmark = pytest.mark.django_db
READINGS = {
    "国家级一等奖": ("national", "first"),
    "全国 特等奖": ("national", "grand"),
    "山东省二等奖": ("provincial", "second"),
    "省一": ("provincial", "first"),
    "校级优秀奖": ("university", "mention"),
    "Provincial second prize": ("provincial", "second"),
    "3rd Prize (national level)": ("national", "third"),
    "Gold medal": ("", "gold"),
    "铜奖": ("", "bronze"),
    **dict.fromkeys(
        ["Not first prize", "省一等奖、国家二等奖", "Goldman trophy", "1st place", "Gold?", "一", "美国一等奖", ""],
        ("", ""),
    ),
}


def stored(name):
    return Team.objects.values_list("award", "award_level", "award_grade").get(name=name)


def edits(entries, without=(), **renamed):
    return [Edit(key, renamed.get(key, e.name), e.rank) for key, e in entries.items() if key not in without]


def as_shown(response):
    """What a browser would send from the awards page, untouched."""
    return {field.html_name: field.value() for row in response.context["rows"] for field in row} | {"complete": "on"}


@pytest.fixture
def teams(competition):
    awards = {"Owls": "", "Foxes": "省级二等奖", "Bears": "Best design"}
    return [Team.objects.create(activity=competition, name=name, award=award) for name, award in awards.items()]


def test_text_is_read_only_where_it_is_sure():
    assert {text: award_lists().read(text) for text in READINGS} == READINGS


@pytest.mark.parametrize(
    ("before", "text", "cells", "after"),
    [
        (("", "", ""), "", ("国家级", "一等奖"), ("", "national", "first")),
        (("", "", ""), "Gold", ("National", ""), ("Gold", "national", "gold")),
        (("", "", ""), "", ("Galactic", "Gold"), ("Galactic", "", "gold")),
        (("", "", ""), "", ("National", ""), ("", "", "")),
        (("", "", ""), "", ("国家级", "未获奖"), ("未获奖", "", "")),
        (("Gold", "", "gold"), "Finalist", ("", ""), ("Finalist", "", "")),
        (("Gold", "city", "first"), "Gold", ("", ""), ("Gold", "city", "first")),
        (("", "city", "first"), "Best design", ("", ""), ("Best design", "city", "first")),
        (("Best design", "", ""), "", ("City", "Gold"), ("Best design", "city", "gold")),
    ],
)
def test_new_words_or_cells_never_lose_what_is_known(before, text, cells, after):
    team = Team(award=before[0], award_level=before[1], award_grade=before[2])
    assert tuple(award_lists().written(team, text, level=cells[0], grade=cells[1]).values()) == after


def test_one_page_enters_every_award_and_keeps_a_colleagues(teams, competition, teacher, client_of):
    client, url = client_of(teacher), reverse("collection:awards", args=[competition.pk])
    sent, (owls, foxes, bears) = as_shown(client.get(url)), (f"team-{team.pk}-award" for team in teams)
    assert (sent[f"{foxes}_level"], sent[f"{foxes}_grade"]) == ("provincial", "second")
    Team.objects.filter(name="Foxes").update(award_grade="first")
    Team.objects.create(activity=competition, name="Late", award="Gold")
    sent |= {f"{owls}_level": "national", f"{owls}_grade": "first", f"{bears}_grade": "third"}

    assert "Nothing was saved" in client.post(url, sent | {f"{bears}_level": "cosmic"}).text
    assert stored("Owls") == ("", "", "")
    page = client.post(url, sent, follow=True).text
    assert [stored(name) for name in ("Owls", "Foxes", "Bears", "Late")] == [
        ("", "national", "first"),
        ("省级二等奖", "", "first"),
        ("Best design", "", "third"),
        ("Gold", "", ""),
    ]
    assert "National · First prize" in page
    assert "Third prize (Best design)" in page


def test_pages_with_awards_take_as_many_queries_for_more_teams(teams, competition, teacher, client_of):
    def count():
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse("collection:awards", args=[competition.pk]))
            client.get(competition.get_absolute_url())
        return len(queries)

    client = client_of(teacher)
    count()
    few = count()
    Team.objects.bulk_create(Team(activity=competition, name=str(n), award_grade="gold") for n in range(6))
    count()
    assert count() == few


def test_the_school_edits_its_lists_but_cannot_remove_what_a_team_has(teams, admin, client_of):
    client, url = client_of(admin), reverse("collection:award_lists")
    forms = [form for _title, rows in client.get(url).context["lists"] for form in [rows.management_form, *rows]]
    sent = {field.html_name: field.value() for form in forms for field in form if field.value() is not None}
    client.post(url, sent | {"grades-8-name": "Meritorious", "grades-8-rank": 2, "levels-4-name": ""})
    lists = award_lists()
    own = lists.read("International meritorious").grade
    assert (lists.grades[own].rank, "city" in lists.levels, lists.read("市级一等奖")) == (2, False, ("", ""))

    Team.objects.filter(name="Owls").update(award_grade=own)
    with pytest.raises(ValidationError, match="“Meritorious” cannot be removed: 1 team"):
        change_award_lists(edits(lists.levels), edits(lists.grades, [own]), by=admin)
    with pytest.raises(ValidationError, match="twice"):
        change_award_lists(edits(lists.levels, regional="national"), edits(lists.grades), by=admin)
    change_award_lists(edits(lists.levels, national="Class A"), edits(lists.grades), by=admin)
    assert [award_lists().read(text).level for text in ("class a gold", "国家级金奖")] == ["national", ""]


def test_an_import_reads_awards_and_its_undo_spares_one_changed_since(admin):
    def award_list(red, blue):
        rows = f"Competition,Date,Team,Student ID,Award\nCup,31/05/2020,Red,1,{red}\nCup,31/05/2020,Blue,2,{blue}"
        return confirmed(rows, admin, "competitions")

    confirmed("ID,Name,Maths\n1,Ann Ng,80\n2,Bo Roe,60", admin)
    award_list("省级二等奖", "Finalist")
    record = award_list("国家级一等奖", "National gold medal")
    assert stored("Red") == ("国家级一等奖", "national", "first")
    Team.objects.filter(name="Blue").update(award_grade="silver")
    undo_import(record, by=admin)
    assert stored("Red") == ("省级二等奖", "provincial", "second")
    assert stored("Blue") == ("National gold medal", "national", "silver")


def test_the_api_gives_and_takes_both_forms(teams, teacher):
    def patched(body):
        team = api.patch(path, body)
        return team["award"], team["award_level"], team["award_grade"]

    api, path = Caller(teacher), f"teams/{teams[1].pk}/"
    assert patched({"name": "Foxes"}) == ("省级二等奖", "provincial", "second")
    assert patched({"award": "Gold"}) == ("Gold", "", "gold")
    assert patched({"award": ""}) == ("", "", "")
    assert patched({"award_level": "city", "award_grade": "third"}) == ("", "city", "third")
    assert list(api.refusal("patch", path, {"award_level": "cosmic"})) == ["award_level"]
    assert api.get("teams/award-lists/")["levels"][1] == {"key": "national", "name": "National", "rank": 2}
