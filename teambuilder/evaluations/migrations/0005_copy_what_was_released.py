"""Release 1.0.0 kept only digests of what a student was shown. This finds the answers behind them, and copies them."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, combinations
from typing import Any

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# Every choice of a student's answers is tried only up to this many.
MOST_TO_COMBINE = 10


def digest(rows: list[list[Any]]) -> str:
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def candidates(answers: list[Any]) -> Iterator[Any]:
    """Those that count now; then others, since one may have come late or been set aside after the release."""
    sizes = range(len(answers), 0, -1) if len(answers) <= MOST_TO_COMBINE else ()
    counting = [answer for answer in answers if not answer.set_aside_because]
    return chain([counting], *(combinations(answers, size) for size in sizes))


def copy_result(place: Any, answers: list[Any]) -> None:
    for shown in candidates(answers):
        if digest([[each.rater_id, each.leadership, each.cooperation] for each in shown]) == place.first_ratings:
            break
    else:
        place.is_result_lost = True
        return
    place.released_raters = len(shown)
    place.released_totals = {name: sum(getattr(each, name) for each in shown) for name in ("leadership", "cooperation")}
    comments = digest([[each.rater_id, each.rater.student_id, each.comment] for each in shown])
    place.comments_withdrawn = comments != place.first_comments
    for answer in shown:
        answer.released_words = {"comment": answer.comment} if answer.comment and not place.comments_withdrawn else {}
        answer.save(update_fields=["released_words"])


def copy_what_was_released(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    rounds, places, answers = (
        apps.get_model("evaluations", name).objects for name in ("Round", "Participant", "Answer")
    )
    rounds.exclude(status="draft").update(is_marked=False, predates_marks=True)
    rounds.filter(status="released").update(shows_scores=True, shows_comments=True)
    for round_ in rounds.exclude(status="draft"):
        received = defaultdict(list)
        for answer in answers.filter(rated__team__round=round_).select_related("rater").order_by("rater_id"):
            if answer.rater_id != answer.rated_id:
                received[answer.rated_id].append(answer)
        for place in places.filter(team__round=round_).exclude(first_ratings=""):
            copy_result(place, received[place.pk])
            place.save()
        round_.ratings.update(shown_to_student=False)
    # One that was reopened after its release had hidden everyone's results.
    reopened = places.exclude(first_ratings="").values("team__round")
    rounds.filter(pk__in=reopened).update(shows_scores=True, shows_comments=True)


class Migration(migrations.Migration):
    dependencies = [("evaluations", "0004_questions_and_marks")]

    operations = [migrations.RunPython(copy_what_was_released, migrations.RunPython.noop)]
