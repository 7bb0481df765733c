"""Each tool's layout, in small made-up files."""

import csv
import io
import json
from datetime import date

import pytest

from teambuilder.accounts.models import Student
from teambuilder.collection.fields.times import spans
from teambuilder.importing.reading import UnreadableFile
from teambuilder.surveys.imports.exports import read_export
from teambuilder.surveys.imports.hours import read_time
from teambuilder.surveys.imports.preview import Preview

WEEK = date(2027, 1, 11)


def as_csv(rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def read(rows, roster=(), **choices):
    students = [Student(pk=n, cohort_id=1, number=f"900{n}", name=name) for n, name in enumerate(roster, 1)]
    choices = {key.replace("_", "-"): value for key, value in choices.items()}
    return Preview(read_export(as_csv(rows)), students, choices, can_add=True, week=WEEK)


def uses(preview):
    return [each.use for each in preview.readings]


def values(preview, place=-1):
    reading = preview.readings[place]
    found = list(reading.answers.values.values())
    return [spans(each) for each in found] if reading.use in ("free", "busy") else found


@pytest.mark.parametrize(
    ("text", "day", "hours"),
    [
        ("9:00 PM - 12:00 PM", None, (21, 24)),
        ("0:00 AM - 3:00 AM", None, (0, 3)),
        ("9:00 AM - 12:00 PM", None, (9, 12)),
        ("11-1pm", None, (11, 13)),
        ("9-11am", None, (9, 11)),
        ("2-4", None, (14, 16)),
        ("11-1", None, (11, 13)),
        ("02:00-04:30", None, (2, 4.5)),
        ("Sunday 10pm to 2am", 6, (22, 26)),
        ("22:00-02:00", None, (22, 26)),
        ("Tue afternoon (1-5pm)", 1, (13, 17)),
        ("noon–midnight", None, (12, 24)),
        ("周三晚上", 2, (18, 21)),
    ],
)
def test_times_as_forms_word_them(text, day, hours):
    assert read_time(text) == (day, (hours[0] * 60, hours[1] * 60))


def test_a_busy_grid_leaves_only_the_other_offered_hours_free():
    rows = [
        ["Timestamp", "Name", "When are you UNAVAILABLE? [Monday]", "When are you UNAVAILABLE? [Tuesday]"],
        ["", "Ann Oak", "10AM;11AM;", "noon"],
        ["", "Bo Elm", "", ""],
        ["", "Cy Ash", "11AM;lunchtime", "10AM"],
    ]
    preview = read(rows)
    assert values(preview) == [["Mon 12–13", "Tue 10–12"], ["Mon 10–13", "Tue 10–13"]]
    assert preview.readings[-1].answers.unread == ["“lunchtime” (row 4)"]
    assert values(read(rows, use_1="free"))[0] == ["Mon 10–12", "Tue 12–13"]


def test_a_grid_by_time_asks_what_it_cannot_tell_and_converts_its_zone():
    headings = ["Times [9:00 AM - 12:00 PM]", "Times [9:00 PM - 12:00 PM]"]
    rows = [
        ["Timestamp", "Username", *headings, *headings],
        ["", "a@example.org", "Monday, Friday", "Sunday", "", "Monday"],
    ]
    assert uses(read(rows)) == ["email", None, None]
    assert read(rows).refusals == ["Say what the marked questions are."]
    settled = {"use_1": "free", "use_3": "skip"}
    assert values(read(rows, **settled, zone="America/Phoenix"), 1) == [["Mon 4–7", "Mon 16–19", "Fri 16–19"]]
    assert values(read(rows, **settled, zone="Asia/Kolkata"), 1) == [["Mon 4–6", "Fri 4–6", "Sun 16–18"]]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (["Rank [Choice 2]", "Rank [Top choice]", "Rank [Choice 3]"], ["App", "Kiln, large", ""]),
        (["Projects [App]", "Projects [Rover]", "Projects [Kiln, large]"], ["2nd choice", "", "1st choice"]),
        (
            ["Your 1st topic (or NONE)\n", "Your 2nd topic (or no more).\n", "Your 3rd topic"],
            ["Kiln, large", "App", "NONE"],
        ),
    ],
)
def test_rankings_in_each_layout(headings, cells):
    assert values(read([["Name", *headings], ["Ann Oak", *cells]])) == [["Kiln, large", "App"]]


def test_a_grid_of_ratings_is_no_ranking():
    rows = [["Name", "Your skill [C]", "Your skill [Art]"], *([name, "3", "3"] for name in ("A B", "C D", "E F"))]
    assert uses(read(rows)) == ["name", "amount", "amount"]


def test_microsoft_forms_id_is_no_student_number_and_an_ordered_cell_is_asked_about():
    rows = [
        ["ID", "Start time", "Completion time", "Email", "Name", "Your full name\n", "Projects", "Select your tools"],
        ["9002", "", "1/2/26 9:00:00", "anonymous", "", "Ann Oak", "B;A;C;", "Saw;"],
        ["9001", "", "1/2/26 9:05:00", "anonymous", "", "Bo Elm", "A;C;B;", "Saw;Drill, small;"],
    ]
    assert uses(read(rows)) == ["name", None, "several"]
    preview = read(rows, ["Ann Oak", "Bo Elm"], use_3="ranking")
    assert preview.counted == {1: 0, 2: 1}
    assert (values(preview, 1)[0], values(preview)[1]) == (["B", "A", "C"], ["Saw", "Drill, small"])


def test_qualtrics_ranks_are_read_and_its_addresses_and_locations_are_dropped():
    ids = [
        "status",
        "ipAddress",
        "finished",
        "recipientEmail",
        "locationLatitude",
        "QID2_1",
        "QID2_2",
        "QID2_3",
        "QID2_3_TEXT",
    ]
    rows = [
        ["Status", "IPAddress", "Finished", "RecipientEmail", "LocationLatitude", "Q2_1", "Q2_2", "Q2_3", "Q2_3_TEXT"],
        [
            "Type",
            "IP",
            "Finished",
            "Email",
            "Latitude",
            "Rank - App",
            "Rank – Kiln - large",
            "Rank - Other",
            "Rank - Other - Text",
        ],
        [json.dumps({"ImportId": each}) for each in ids],
        ["IP Address", "192.0.2.7", "True", "a@example.org", "51.4934", "2", "1", "-99", ""],
        ["IP Address", "192.0.2.7", "False", "a@example.org", "51.4934", "1", "", "", ""],
        ["Survey Preview", "", "True", "t@example.org", "51.4934", "1", "2", "3", "Trial"],
    ]
    preview = read(rows)
    assert values(preview) == [["Kiln - large", "App"]]
    assert "last finished one counts (row 4)" in preview.repeats[0]
    assert not any(each in str(preview.export) for each in ("192.0.2.7", "51.4934"))
    with pytest.raises(UnreadableFile, match="third row"):
        read(rows[:2] + rows[3:])


def test_a_canvas_quiz_counts_the_newest_attempt():
    rows = [
        ["name", "id", "sis_id", "section", "section_id", "submitted", "attempt", "101: Your skills", "0.0", "score"],
        ["Ann Oak", "77", "9001", "A", "5", "2026-02-03 10:00:00 UTC", "2", r"C,Design\, visual", "0", "0"],
        ["Ann Oak", "77", "9001", "A", "5", "2026-02-01 10:00:00 UTC", "1", "C", "0", "0"],
    ]
    preview = read(rows, ["Ann Oak", "Bo Elm"])
    assert uses(preview) == ["name", "number", "one", "several"]
    assert values(preview) == [["C", "Design, visual"]]
    assert preview.repeats == ["Ann Oak answered more than once. The later answer counts (row 2), not row 3."]
    assert [each.name for each in preview.silent] == ["Bo Elm"]


@pytest.mark.parametrize(
    ("times", "row"),
    [
        (["2026/02/07 1:00:00 PM EST", "2026/02/07 11:00:00 AM EST"], 0),
        (["13/01/2026 9:00", "02/01/2026 9:00"], 0),
        (["03/02/2026", "02/03/2026"], 1),
    ],
)
def test_the_later_answer_is_told_by_its_time_where_that_is_clear(times, row):
    rows = [["Timestamp", "Name", "Campus"], *([time, "Ann Oak", "North"] for time in times)]
    assert read(rows, ["Ann Oak"]).counted == {1: row}


def test_when2meet_gives_only_whole_free_hours(settings):
    settings.TIME_ZONE = "America/New_York"
    monday_at_three_in_1978, monday_at_14_utc = 279_774_000, 1_799_676_000
    marks = [("1", "0"), *[("1", "1")] * 7]
    for start, expected in [
        (monday_at_three_in_1978, ["Mon 3–5", "Mon 4–5"]),
        (monday_at_14_utc, ["Mon 9–11", "Mon 10–11"]),
    ]:
        rows = [["Time", "Ann", "Bo"], *([start + 900 * step, *each] for step, each in enumerate(marks))]
        assert values(read(rows)) == [[each] for each in expected]


def test_a_misspelt_classmate_or_a_namesake_is_never_matched_silently():
    roster = ["Ann Oakley", "Bo Elm", "Cy Ash", "Cy Ash", "Di Fir"]
    rows = [["Name", "Who would you like to work with?"], ["Bo Elm", "Anne Oakly, Cy Ash and Fir, Di; Zed Quux"]]
    preview = read(rows, roster)
    assert values(preview) == [[5]]
    assert [[each.pk for each in doubt.suggestions] for doubt in preview.named_doubts] == [[1], [3, 4]]
    assert preview.unmatched == ["“Zed Quux” (named by Bo Elm)"]
    assert values(read(rows, roster, named_1_0_0="1", named_1_0_1="4")) == [[1, 4, 5]]


def test_an_unsure_respondent_must_be_settled():
    rows = [["Student ID", "Name", "Campus"], ["", "Ann Oakly", "North"], ["9001", "Bo Elm", "South"]]
    preview = read(rows, ["Ann Oakley", "Bo Elm"])
    assert (preview.counted, preview.refusals) == ({}, ["Say who gave the marked responses."])
    assert read(rows, ["Ann Oakley", "Bo Elm"], who_0="1", who_1="2").counted == {1: 0, 2: 1}


@pytest.mark.parametrize(
    "times",
    [
        ["15 Jan 2026 09:00:00", "14 Jan 2026 10:00:00"],
        ["February 1, 2026 9:00 AM", "Jan 31, 2026 9:00 PM"],
        ["46037.375", "46037.25"],
    ],
)
def test_the_later_answer_is_found_among_worded_dates_and_day_numbers(times):
    preview = read([["Timestamp", "Name", "Role"], [times[0], "Ann Oak", "Lead"], [times[1], "Ann Oak", "Follow"]])
    assert values(preview) == ["Lead"]


def test_the_preview_does_not_call_an_answer_later_when_it_cannot_tell():
    preview = read([["Timestamp", "Name", "Role"], ["Tuesday", "Ann Oak", "Lead"], ["Monday", "Ann Oak", "Follow"]])
    assert preview.repeats == ["Ann Oak answered more than once, at unclear times. One counts (row 3), not row 2."]


@pytest.mark.parametrize("stray", ["about 7", "#N/A"])
def test_one_stray_answer_does_not_hide_a_question_of_numbers(stray):
    hours = [stray, "1", "2", "3.5", "4", "5"]
    preview = read(
        [["Name", "Hours"], *([f"Pupil {letter}", each] for letter, each in zip("ABCDEF", hours, strict=True))]
    )
    assert values(preview) == [1, 2, 3.5, 4, 5]
    assert preview.readings[-1].answers.unread == [f"“{stray}” (row 2)"]
