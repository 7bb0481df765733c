"""What every model's hard rules share: their base class, how a file's rules are read, and `together` and `apart`.

One class is one kind of rule. Its fields are its keys in a problem file, and the `Input` on each is how pages and
the API ask for it. `is_kept` is its plain check, and `words` its sentence. A model's own base class adds the lowering
for that model's solvers.
"""

from abc import abstractmethod
from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, ClassVar, Generic, Literal, Protocol, Self, TypeVar, get_origin

from pydantic import SerializerFunctionWrapHandler, create_model, model_serializer

from optimizer.messages import Listing, Message, Ref, Wording, listing
from optimizer.messages import gettext_noop as _
from optimizer.results import Team
from optimizer.schema import Frozen, Id, ProblemError, require_known, require_unique

NEEDS_KEY = Wording("rule_needs_key", _("“%(kind)s” needs “%(key)s”"))
TAKES_NO_KEY = Wording("rule_takes_no_key", _("“%(kind)s” takes no “%(key)s”"))
TOGETHER = Wording("together", _("%(who)s must be together"))
APART = Wording("apart", _("%(who)s must be apart"))


@dataclass(frozen=True)
class Input:
    """How a person is asked for one key of a rule. A key that has none is for problem files only.

    `of` is what they give. A `team` is a team's id; a `team_number` counts from 1 for people, and from 0 in files.
    `least` and `most` limit a number, and `least` also how many of a list are chosen. `name` is the key's name on
    pages and in the API, where that differs. Students and competitions are stored as relations, so their keys
    must be `students`, `competition` and `competitions`.
    """

    of: Literal["students", "competition", "competitions", "tag", "team", "team_number", "number"]
    label: str
    hint: str = ""
    least: int = 0
    most: int = 1_000
    name: str = ""


Students = Annotated[list[Id], Input("students", _("Students"))]
SeveralStudents = Annotated[list[Id], Input("students", _("Students"), least=2)]


class RuleError(ProblemError):
    """Keys of a rule that do not fit together. A form shows `advice` beside the field for `key`."""

    def __init__(self, message: Message, key: str, advice: str) -> None:
        super().__init__(message)
        self.key, self.advice = key, advice


class TaggedStudent(Protocol):
    @property
    def id(self) -> str: ...

    @property
    def tags(self) -> Collection[str]: ...


# What a team is for, and its number among the teams for that.
TeamKey = tuple[str, int]


class Placement:
    """A plan indexed by student, so that checking a rule costs no more than the students it is about.

    `students` is everyone in the problem. Only rules about everyone, or about a tag, read it.
    """

    def __init__(self, teams: Sequence[Team], students: Sequence[TaggedStudent] = ()) -> None:
        self.students = students
        self.teams: list[TeamKey] = []
        self.teams_of: dict[str, list[TeamKey]] = defaultdict(list)
        numbers: Counter[str] = Counter()
        for team in teams:
            key = (team.target, numbers[team.target])
            numbers[team.target] += 1
            self.teams.append(key)
            for member in set(team.members):
                self.teams_of[member].append(key)

    def seats(self, students: Sequence[str], target: str | None = None) -> list[TeamKey]:
        """The team of each seat that these students hold: anywhere, or in the teams for `target`."""
        return [key for student in students for key in self.teams_of.get(student, ()) if target in (None, key[0])]

    def counts(self, students: Sequence[str], target: str | None = None) -> list[int]:
        """How many of these students each team has."""
        counts = Counter(self.seats(students, target))
        return [counts[key] for key in self.teams if target in (None, key[0])]

    def tagged(self, tag: str) -> list[str]:
        return [student.id for student in self.students if tag in student.tags]


class Rule(Frozen):
    """Something that every plan must keep. A subclass gives `rule` its name as a default.

    `title` and `meaning` head the rule's form. They are marked for translation, and translated by the page.
    """

    title: ClassVar[str]
    meaning: ClassVar[str]

    rule: str

    @abstractmethod
    def is_kept(self, placement: Placement) -> bool:
        """Whether a plan keeps the rule. This plain check must not use the lowering, which is tested against it."""

    @abstractmethod
    def words(self) -> Message:
        """The rule as a clause that can stand in a sentence, such as "a and b must be apart"."""

    @classmethod
    def kind(cls) -> str:
        """The rule's name in a problem file, such as "apart"."""
        return cls.model_fields["rule"].default

    @classmethod
    def inputs(cls) -> dict[str, Input]:
        """How a person is asked for each key."""
        fields = cls.model_fields.items()
        return {key: note for key, field in fields for note in field.metadata if isinstance(note, Input)}

    @classmethod
    def required_keys(cls) -> set[str]:
        return {key for key, field in cls.model_fields.items() if field.is_required()}

    @property
    def named(self) -> list[str]:
        """The rule's `students`; none for a rule without that key."""
        return self.__dict__.get("students", [])

    @property
    def who(self) -> Listing:
        """The rule's students, as a list for a message."""
        return listing(map(Ref.student, self.named))

    @property
    def scope(self) -> str | None:
        """What the teams in which the rule holds are for. None is every team."""
        return None

    def about(self, students: Sequence[str]) -> Self:
        """The same rule for other students. One that names nobody stays as it is."""
        return self.model_copy(update={"students": list(students)}) if self.named else self

    def check_students(self, place: str, known: Container[str]) -> None:
        """Raises ProblemError where the rule names a student twice, or one whom the problem lacks."""
        require_unique(self.named, f"{place}.students", Ref.student)
        require_known(self.named, known, f"{place}.students", Ref.student)

    @model_serializer(mode="wrap")
    def _without_unused_keys(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        given = self.model_fields_set | {"rule"}
        return {key: value for key, value in serialize(self).items() if key in given and value is not None}


class Together(Rule):
    title = _("Keep students together")
    meaning = _("Any team that has one of them has all of them.")

    rule: Literal["together"] = "together"
    students: SeveralStudents

    def is_kept(self, placement: Placement) -> bool:
        counts = Counter(placement.seats(self.students, self.scope))
        return all(count == len(self.students) for count in counts.values())

    def words(self) -> Message:
        return TOGETHER(who=self.who)


class Apart(Rule):
    title = _("Keep students apart")
    meaning = _("No team has two of them.")

    rule: Literal["apart"] = "apart"
    students: SeveralStudents

    def is_kept(self, placement: Placement) -> bool:
        seats = placement.seats(self.students, self.scope)
        return len(seats) == len(set(seats))

    def words(self) -> Message:
        return APART(who=self.who)


ModelRule = TypeVar("ModelRule", bound=Rule, covariant=True)


class RuleKinds(Mapping[str, type[ModelRule]], Generic[ModelRule]):
    """The rule classes that a model takes, by name, in the order that pages list them.

    A problem reads its rules with `list[Annotated[SerializeAsAny[Base], BeforeValidator(kinds.parse)]]`.
    """

    # A validator that is a method must belong to something hashable, and a Mapping is not.
    __hash__ = object.__hash__

    def __init__(self, *classes: type[ModelRule]) -> None:
        self.classes = {rule_class.kind(): rule_class for rule_class in classes}

    def __getitem__(self, kind: str) -> type[ModelRule]:
        return self.classes[kind]

    def __iter__(self) -> Iterator[str]:
        return iter(self.classes)

    def __len__(self) -> int:
        return len(self.classes)

    def parse(self, data: Any) -> ModelRule:
        """One rule of a problem file. A key that is null counts as left out."""
        if isinstance(data, Rule):
            data = data.model_dump()
        kind = data.get("rule") if isinstance(data, Mapping) else None
        rule_class = self.classes.get(kind) if isinstance(kind, str) else None
        if rule_class is None:
            # Raises, naming the kinds that there are.
            self._with_every_key().model_validate(data)
            raise ProblemError(NEEDS_KEY(kind=str(kind), key="rule"))
        given, own = {key for key, value in data.items() if value is not None}, rule_class.model_fields.keys()
        missing = rule_class.required_keys() - given
        if missing or data.keys() - own:
            # A misspelt key or a bad value is the likelier cause, so it is named first.
            self._with_every_key(rule_class).model_validate(data)
            if missing:
                raise ProblemError(NEEDS_KEY(kind=rule_class.kind(), key=min(missing)))
            if extra := given - own:
                raise ProblemError(TAKES_NO_KEY(kind=rule_class.kind(), key=min(extra)))
        return rule_class.model_validate({key: value for key, value in data.items() if key in own})

    def _with_every_key(self, preferred: type[Rule] = Rule) -> type[Frozen]:
        """A schema in which the keys of all kinds are optional."""
        classes: tuple[type[Rule], ...] = (*self.classes.values(), preferred)
        return _loose_schema(tuple(self.classes), classes)


@cache
def _loose_schema(kinds: tuple[str, ...], classes: tuple[type[Rule], ...]) -> type[Frozen]:
    keys: dict[str, Any] = {}
    for rule_class in classes:
        for key, field in rule_class.model_fields.items():
            annotation = field.rebuild_annotation()
            keys[key] = (annotation, []) if get_origin(field.annotation) is list else (annotation | None, None)
    keys["rule"] = (Literal[kinds], ...)
    return create_model("Rule", __base__=Frozen, **keys)
