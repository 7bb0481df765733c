"""A teacher's forms for setting a round up and releasing it."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import User
from teambuilder.collection.models import Activity
from teambuilder.evaluations.answers import MAX_REASON
from teambuilder.evaluations.models import Round
from teambuilder.evaluations.question_sets import offered_sets
from teambuilder.evaluations.questions import MAX_QUESTION, About, Kind, ProfileScales, Question, check_question
from teambuilder.evaluations.rating_form import CommentField
from teambuilder.evaluations.rounds import MAX_INSTRUCTIONS
from teambuilder.evaluations.waiting import activities_with_teams
from teambuilder.web.forms import Picker

AS_BEFORE = "before"


class LocalTimeField(forms.DateTimeField):
    def __init__(self, label: Any, **options: Any) -> None:
        widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
        super().__init__(label=label, widget=widget, **options)


class DeadlineForm(forms.Form):
    deadline = LocalTimeField(_("Deadline"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["deadline"].help_text = _("In the time zone %s.") % timezone.get_current_timezone_name()


def evening_after(days: int, start: datetime | None = None) -> datetime:
    """A deadline to suggest: the end of the day, that many days after `start` or now, whichever is later."""
    later = timezone.localtime(max(filter(None, [start, timezone.now()])))
    return (later + timedelta(days=days)).replace(hour=23, minute=59)


class RoundForm(DeadlineForm):
    """The form for a new round. `activity` is the id of the one to choose at first, or 0."""

    activity = forms.ModelChoiceField(Activity.objects.none(), label=_("Project or competition"), widget=Picker)
    question_set = forms.ChoiceField(
        label=_("Questions"), required=False, help_text=_("You can change them, and add your own, on the next page.")
    )
    name = forms.CharField(
        label=_("Name (optional)"),
        required=False,
        max_length=200,
        help_text=_("Such as “Week 6”. If you leave it empty, the round is named after the project or competition."),
    )
    field_order = ["activity", "question_set", "deadline", "name"]

    def __init__(self, user: User, data: Any, activity: int) -> None:
        super().__init__(data, initial={"deadline": evening_after(7), "activity": activity})
        self.activities, self.sets = activities_with_teams(user), offered_sets(user)
        self.fields["activity"].queryset = self.activities  # type: ignore[attr-defined]
        choices: list[tuple[str, Any]] = [(key, offer.name) for key, offer in self.sets.items()]
        with_rounds = self.activities.exclude(rounds=None)
        if with_rounds.exists():
            choices.append((AS_BEFORE, _("The same as in its last round")))
        if with_rounds.filter(pk=activity).exists():
            self.initial["question_set"] = AS_BEFORE
        self.fields["question_set"].choices = choices  # type: ignore[attr-defined]


class DraftForm(DeadlineForm):
    """The settings of a round that has not opened."""

    name = forms.CharField(label=_("Name"), max_length=200)
    instructions = CommentField(
        _("Instructions (optional)"), most=MAX_INSTRUCTIONS, help_text=_("Shown at the top of the form.")
    )
    opens_at = LocalTimeField(_("Open by itself at (optional)"), required=False, help_text=_("If empty, you open it."))
    profile_scales = forms.ChoiceField(
        label=_("Leadership and cooperation"),
        choices=ProfileScales.choices,
        widget=forms.RadioSelect,
        help_text=_("These two scales are also kept on each student’s record, to help you make later teams."),
    )
    is_marked = forms.BooleanField(
        label=_("This round may count towards marks"),
        required=False,
        help_text=_("The form tells students so. It cannot be turned on once the round is open."),
    )
    asks_coaches = forms.BooleanField(
        label=_("Ask the teams’ coaches to rate too"),
        required=False,
        help_text=_("A coach’s ratings count in a student’s feedback, but never in their mark."),
    )
    min_raters = forms.IntegerField(
        label=_("Raters needed before a student sees their feedback"),
        help_text=_("More hides each rater better, but leaves more students without feedback."),
    )
    only_answerers_see = forms.BooleanField(label=_("Only those who answered see their result"), required=False)
    field_order = ["name", "instructions", "opens_at", "deadline"]

    def __init__(self, round_: Round, data: Any, min_raters: int) -> None:
        initial = {name: getattr(round_, name) for name in self.base_fields}
        super().__init__(data, initial=initial | {"min_raters": min_raters})
        if not round_.activity.teams.exclude(coach=None).exists():
            del self.fields["asks_coaches"]


class QuestionForm(forms.Form):
    text = forms.CharField(label=_("Question"), max_length=MAX_QUESTION)
    kind = forms.ChoiceField(label=_("Answered by"), choices=Kind.choices, initial="scale", widget=forms.RadioSelect)
    about = forms.ChoiceField(
        label=_("It is about"),
        choices=About.choices,
        initial="teammates",
        widget=forms.RadioSelect,
        help_text=_("Answers about oneself or the team go only to staff."),
    )
    levels = forms.CharField(
        label=_("The scale’s levels"),
        required=False,
        widget=forms.Textarea({"rows": 5}),
        help_text=_("Describe 3 to 7 levels, one on each line, from the weakest to the best."),
    )
    counts = forms.BooleanField(label=_("It counts towards marks"), required=False, initial=True)
    is_required = forms.BooleanField(label=_("It must be answered"), required=False)

    def clean(self) -> None:
        if not self.errors:
            check_question(self.question())

    def question(self) -> Question:
        lines = self.cleaned_data["levels"].splitlines() if self.cleaned_data["kind"] == Kind.SCALE else []
        return replace(Question(**self.cleaned_data), levels=[line.strip() for line in lines if line.strip()])


class ReleaseForm(forms.Form):
    scores = forms.BooleanField(label=_("Scores"), required=False, help_text=_("Their mean on each question."))
    comments = forms.BooleanField(
        label=_("Comments"), required=False, help_text=_("Without names, and without those that you held back.")
    )
    marks = forms.BooleanField(label=_("Marks"), required=False, help_text=_("Their confirmed mark, and their team’s."))


class ReasonForm(forms.Form):
    """The form for setting a rating aside."""

    reason = forms.CharField(
        label=_("Reason"), max_length=MAX_REASON, help_text=_("Only the cohort’s teachers and admins see it.")
    )
    all_of_rater = forms.BooleanField(label=_("Set aside all of this person’s ratings"), required=False)
