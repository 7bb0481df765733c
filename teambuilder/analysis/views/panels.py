"""The pages of Delphi panels."""

from functools import partial

from django.contrib import messages
from django.db.models import Exists, OuterRef
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from teambuilder.accounts.access import UserRequest, staff_required
from teambuilder.analysis import panels
from teambuilder.analysis.delphi import AGREED_RANGE, FEWEST_ANSWERS
from teambuilder.analysis.forms import AnswerForm, PanelForm
from teambuilder.analysis.models import Panel
from teambuilder.collection.models import REQUIREMENTS
from teambuilder.collection.views.competitions import own_competition
from teambuilder.collection.views.editing import attempt, form_page, posted, saved
from teambuilder.web.listing import listing


@staff_required
def panel_list(request: UserRequest) -> HttpResponse:
    own = Panel.objects.visible_to(request.user).select_related("competition", "owner")
    own = own.annotate(is_waiting=Exists(panels.waiting_for(request.user).filter(pk=OuterRef("pk"))))
    sorts = {"name": "competition__name", "status": "status", "started": "created_at"}
    rows = listing(request, own.order_by("-is_waiting", "-pk"), search=["competition__name"], sorts=sorts)
    return render(request, "analysis/panels.html", {"rows": rows})


@staff_required
def panel_new(request: UserRequest, pk: int) -> HttpResponse:
    competition = own_competition(request, pk)
    form = PanelForm(posted(request))
    if saved(form, lambda: panels.start_panel(competition, **form.cleaned_data, by=request.user)):
        messages.success(request, _("Round 1 is open. The panellists find it on their home page."))
        return redirect(competition.panels.latest("pk"))
    lead = _(
        "Colleagues each say how much theory, practice, experience and energy it takes. After each round they see "
        "the anonymous result and may think again, until they agree. This is the Delphi method."
    )
    return form_page(request, form, _("Ask a panel"), competition, lead=lead, submit=_("Start round 1"))


@staff_required
def panel(request: UserRequest, pk: int) -> HttpResponse:
    panel = get_object_or_404(Panel.objects.visible_to(request.user).select_related("competition"), pk=pk)
    own = panel.answers.filter(panellist=request.user).order_by("round").last()
    has_answered = own is not None and own.round == panel.round
    initial = {name: getattr(own, name, None) for name in REQUIREMENTS}
    form = AnswerForm(
        posted(request), initial=initial | {"round": panel.round, "reason": own.reason if own and has_answered else ""}
    )

    def save() -> None:
        given = form.cleaned_data
        panels.answer_round(panel, given["round"], given, given["reason"], by=request.user)

    if saved(form, save):
        messages.success(request, _("Your answer is saved."))
        return redirect(panel)
    panellists = list(panel.panellists.all())
    context = {
        "panel": panel,
        "competition": panel.competition,
        "form": form,
        "is_asked": panel.status == Panel.Status.ASKING and request.user in panellists,
        "has_answered": has_answered,
        "runs_it": Panel.objects.run_by(request.user).filter(pk=pk).exists(),
        "panellists": panellists,
        "missing": list(panels.yet_to_answer(panel)),
        "answered": panel.answers.filter(round=panel.round).count(),
        "fewest": FEWEST_ANSWERS,
        "rounds": panels.closed_rounds(panel),
        "agreed_range": AGREED_RANGE,
    }
    return render(request, "analysis/panel.html", context)


@require_POST
@staff_required
def panel_step(request: UserRequest, pk: int) -> HttpResponse:
    """Closes a round, starts the next, adopts the result or ends the panel, by the button that was pressed."""
    panel = get_object_or_404(Panel.objects.run_by(request.user), pk=pk)
    steps = {
        "close": (panels.close_round, _("The round is closed.")),
        "next": (panels.start_next_round, _("The next round is open.")),
        "adopt": (panels.adopt_result, _("The panel’s medians are now this competition’s requirements.")),
        "end": (panels.end_panel, _("The panel has ended. The requirements are unchanged.")),
    }
    step = request.POST.get("step", "")
    if step not in steps:
        return HttpResponseBadRequest()
    action, done = steps[step]
    succeeded = attempt(request, partial(action, panel, by=request.user), done)
    return redirect(panel.competition if succeeded and step == "adopt" else panel)
