"""Where a student stands with an activity's groups, and their next step. Of other students it holds only names."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student, User
from teambuilder.collection.models import Activity, Membership, Team
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.limits import refusal_to_request
from teambuilder.starters.models import Group, Member, Offer


@dataclass(frozen=True)
class ListRow:
    """A row of a list. `key` is what its button posts, and `note` replaces the button where there is none."""

    key: int
    title: str
    names: str = ""
    note: str = ""


class StudentState:
    """One student's group, invitations and requests in an activity, and their next step."""

    def __init__(self, classmates: Classmates, me: Student) -> None:
        self.classmates, self.me, self.activity = classmates, me, classmates.activity
        self.terms = self.activity.starting_terms
        self.group = classmates.group_of(me)
        self.has_opted_out = classmates.has_opted_out(me)

    @cached_property
    def published(self) -> Team | None:
        seats = Membership.objects.filter(team__activity=self.activity, student__in=self.classmates.rows_of(self.me))
        return seat.team if (seat := seats.first()) else None

    @property
    def members(self) -> list[tuple[str, bool]]:
        """Each name, and whether it is the student's own."""
        own = self.classmates.rows_of(self.me)
        return [(self.classmates.name_of(each), each.pk in own) for each in self.group.students] if self.group else []

    @cached_property
    def invitations(self) -> list[ListRow]:
        return self._own_offers(Offer.Kind.INVITATION)

    @cached_property
    def own_requests(self) -> list[ListRow]:
        return self._own_offers(Offer.Kind.REQUEST)

    @cached_property
    def requests(self) -> list[ListRow]:
        return self._groups_offers(Offer.Kind.REQUEST, Offer.Status.OPEN)

    @cached_property
    def invited(self) -> list[ListRow]:
        return self._groups_offers(Offer.Kind.INVITATION, Offer.Status.OPEN)

    @cached_property
    def declined(self) -> list[ListRow]:
        return self._groups_offers(Offer.Kind.INVITATION, Offer.Status.DECLINED)

    @property
    def coach_who_declined(self) -> User | None:
        last = self.group.offers.filter(kind=Offer.Kind.APPROVAL).last() if self.group else None
        return last.coach if last and last.status == Offer.Status.DECLINED else None

    @property
    def invitable(self) -> list[tuple[int, str]]:
        """The classmates to choose from. Those who opted out are among them, or the list would show who did."""
        assert self.group
        asked = self.group.offers.filter(status=Offer.Status.OPEN).values_list("student", flat=True)
        skipped = {self.classmates.person(pk) for pk in (*asked, *(each.pk for each in self.group.students))}
        people = [(each.pk, self.classmates.name_of(each)) for each in self.classmates.people if each not in skipped]
        return sorted(people, key=lambda pair: pair[1].casefold())

    @property
    def groups_with_room(self) -> QuerySet[Group]:
        """The groups that want more members, without those where the student has an open invitation or request."""
        sizes = Member.objects.filter(activity=self.activity).order_by().values("group").annotate(size=Count("pk"))
        full = sizes.filter(size__gte=self.terms.largest).values("group")
        pending = self._mine().filter(status=Offer.Status.OPEN).exclude(group=None).values("group")
        groups = self.activity.started_teams.with_members().filter(has_room=True)
        return groups.exclude(pk__in=full).exclude(pk__in=pending)

    def rows_to_join(self, groups: Iterable[Group]) -> list[ListRow]:
        """A row for each of these groups, with the reason where the student may not ask it again."""
        asked = set(self._mine().values_list("group", flat=True))
        return [
            self._row(each.pk, each, refusal_to_request(self.classmates, each, self.me) if each.pk in asked else "")
            for each in groups
        ]

    @property
    def is_my_turn(self) -> bool:
        """True where the student has something to do, rather than to wait for."""
        if not self.terms.is_open or self.has_opted_out:
            return False
        if self.group is None:
            return bool(self.invitations) or not self.own_requests
        is_unsent = self.group.status in (Group.Status.FORMING, Group.Status.SENT_BACK)
        return is_unsent or bool(self.requests and self.group.free_seats)

    @property
    def next_step(self) -> str:
        if self.published and not self.terms.is_open:
            return (
                _("The teams are published, and you are in “%s”. You will find it on your home page.") % self.published
            )
        if self.has_opted_out:
            return _("You have opted out. To be in a team, change that answer on your home page or ask your teacher.")
        if not self.terms.is_open:
            if self.group and self.group.is_approved:
                return _("Your team is approved. There is nothing to do until your teacher publishes the teams.")
            return _("Teams can no longer be started or changed. Your teacher decides on the rest.")
        return self._next_in(self.group) if self.group else self._next_alone()

    def _next_alone(self) -> str:
        if self.invitations:
            return _("You are invited to a team. Accept or decline.")
        if self.own_requests:
            return _("You have asked to join a team. Wait for its answer, or start your own.")
        if self.groups_with_room.exists():
            return _("Start a team, or ask to join one that has room.")
        return _("Start a team and invite classmates, or wait for an invitation.")

    def _next_in(self, group: Group) -> str:
        if self.requests and group.free_seats:
            return _("Someone asks to join your team. Accept or decline.")
        if group.status == Group.Status.SENT_BACK:
            return _("Your team was sent back. Change what was asked, then ask for approval again.")
        if group.is_approved:
            return _("Your team is approved. There is nothing to do until your teacher publishes the teams.")
        if group.changed_since_approval:
            return _("Your team has changed since it was approved, so it waits for approval again.")
        if group.status == Group.Status.WAITING:
            return _("Your team waits for approval. There is nothing to do until then.")
        if group.free_seats and len(self.members) < max(2, self.terms.smallest):
            return _("Wait for those you invited, or invite others.") if self.invited else _("Invite classmates.")
        return _("When everyone is in, ask for approval.")

    def _mine(self) -> QuerySet[Offer]:
        return Offer.objects.filter(activity=self.activity, student__in=self.classmates.rows_of(self.me))

    def _own_offers(self, kind: Offer.Kind) -> list[ListRow]:
        offers = dict(self._mine().filter(kind=kind, status=Offer.Status.OPEN).values_list("group", "pk"))
        groups = Group.objects.with_members().filter(pk__in=offers)
        return [self._row(offers[each.pk], each, "" if each.free_seats else _("Full for now")) for each in groups]

    def _groups_offers(self, kind: Offer.Kind, status: Offer.Status) -> list[ListRow]:
        if self.group is None:
            return []
        offers = self.group.offers.filter(kind=kind, status=status).exclude(student__in=self.group.students)
        people = ((offer.pk, self.classmates.person(offer.student_id)) for offer in offers)
        return [ListRow(pk, self.classmates.name_of(person)) for pk, person in people if person]

    def _row(self, key: int, group: Group, note: str) -> ListRow:
        return ListRow(key, group.name, _(", ").join(map(self.classmates.name_of, group.students)), note)


def activities_of(user: User) -> QuerySet[Activity]:
    """Those of a student's activities that have ever let students start teams."""
    return Activity.objects.filter(cohorts__students__user=user, starting_terms__isnull=False).distinct()


def current_standings(user: User) -> Iterator[StudentState]:
    """The states for a student's home page: where they can still act, or wait with a group for publishing."""
    for activity in activities_of(user).filter(pk__in=Activity.objects.unfinished()).select_related("starting_terms"):
        classmates = Classmates(activity)
        if me := classmates.signed_in_as(user):
            standing = StudentState(classmates, me)
            if standing.terms.is_open or (standing.group and not standing.published):
                yield standing
