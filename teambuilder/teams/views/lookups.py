"""Fetch and authorise: whoever does not teach every cohort of a build gets 404."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404
from django.shortcuts import get_object_or_404

from teambuilder.accounts.access import UserRequest
from teambuilder.teams.models import Build, Plan, Run
from teambuilder.teams.published import catch_up


def get_build(request: UserRequest, build_id: UUID) -> Build:
    return get_object_or_404(Build.objects.visible_to(request.user), pk=build_id)


def get_run(request: UserRequest, run_id: UUID) -> Run:
    return get_object_or_404(Run.objects.visible_to(request.user).with_inputs(), pk=run_id)


def get_plan(request: UserRequest, plan_id: UUID) -> Plan:
    plan = get_object_or_404(Plan.objects.visible_to(request.user).with_inputs(), pk=plan_id)
    catch_up(plan)
    return plan


def get_plan_of(run: Run, plan_id: str) -> Plan:
    """One of the run's plans, by an id from a query string, which may hold anything."""
    try:
        plan = get_object_or_404(run.plans, pk=plan_id)
    except ValidationError as error:
        raise Http404 from error
    catch_up(plan)
    return plan


def whole_numbers(values: list[str]) -> list[int]:
    return [int(value) for value in values if value.isascii() and value.isdecimal() and len(value) < 10]


def show_refusal(request: UserRequest, refusal: ValidationError) -> None:
    for message in refusal.messages:
        messages.error(request, message)
