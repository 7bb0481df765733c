from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from teambuilder.accounts.models import Cohort
from teambuilder.api.parsing import UploadParser
from teambuilder.api.resource import Resource, named_row
from teambuilder.api.serializers import Filters, Id, OptionalText, Search, StrictSerializer, Texts
from teambuilder.collection.models import Course, FieldType
from teambuilder.importing import services
from teambuilder.importing.layouts.choices import MAX_CREDITS, MAX_OUT_OF, Kind, Layout, Role
from teambuilder.importing.models import Import, Journal
from teambuilder.importing.permissions import visible_imports
from teambuilder.importing.previews import RECORD_NAMES
from teambuilder.importing.reading import MAX_BYTES

STOPPED = "stopped"
OutOf = partial(serializers.FloatField, min_value=0.01, max_value=MAX_OUT_OF)
Answer = partial(serializers.ChoiceField, required=False, allow_null=True)


class UploadSerializer(StrictSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="CSV, Excel or OpenDocument, up to 25 MB.")
    cohort = Id(required=False, help_text="Give this or `cohort_name`.")
    cohort_name = OptionalText(
        max_length=120,
        help_text="One of the school's cohorts, or of a teacher's own. If none has this name, confirming makes one.",
    )
    kind = serializers.ChoiceField(Kind.choices, default=Kind.GRADES.value)


class CorrectionsSerializer(StrictSerializer):
    """Whatever is left out is detected. Keys are the titles and labels that the preview shows."""

    layout = serializers.ChoiceField(Layout.choices, required=False, allow_null=True)
    columns = serializers.DictField(
        child=serializers.ChoiceField(Role.choices), required=False, help_text="What each column holds, by title."
    )
    course = OptionalText(max_length=200, help_text="A gradebook's course code. By default, the file's name.")
    out_of = OutOf(required=False, allow_null=True, help_text="What marks are out of, where the file does not say.")
    scales = serializers.DictField(child=OutOf(), required=False, help_text="The same, for one scale, by its label.")
    course_kinds = serializers.DictField(
        child=serializers.ChoiceField(Course.Kind.choices), required=False, source="kinds", help_text="By label."
    )
    course_credits = serializers.DictField(
        child=serializers.FloatField(min_value=0, max_value=MAX_CREDITS),
        required=False,
        source="credits",
        help_text="By label.",
    )
    skipped_sheets = Texts(required=False, help_text="The names of sheets to leave out.")
    keep_better = serializers.BooleanField(required=False, help_text="Keep an earlier grade where it is higher.")
    make_project = serializers.BooleanField(required=False, help_text="Make a project of the preview's `teams`.")
    project_name = OptionalText(max_length=200, help_text="The project to make or fill in.")
    competition = OptionalText(max_length=200, help_text="For an award list that names none. By default, its title.")
    words = serializers.DictField(
        child=serializers.FloatField(min_value=0, max_value=100, allow_null=True),
        required=False,
        help_text="What each of the preview's `unknown_words` is worth out of 100. Null is no grade.",
    )
    lowest_is_best = serializers.BooleanField(required=False, help_text="1 is the best mark, and `out_of` the worst.")
    lost_zeros = Answer(["same", "different"], help_text="Whether 429 and 00429 are the same student.")
    rows_without_student = Answer(["above", "skip"], help_text="Whether they belong to the student above.")
    commas = Answer(["members", "names"], help_text="Whether they stand between members, or within Last, First.")


class CountSerializer(StrictSerializer):
    records = serializers.ChoiceField(list(RECORD_NAMES))
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


@extend_schema_field(CountSerializer(many=True))
class Counts(serializers.Field):
    def to_representation(self, counts: dict[str, list[int]]) -> list[dict[str, Any]]:
        columns = ("records", "added", "changed", "unchanged")
        return [dict(zip(columns, (name, *counts[name]), strict=True)) for name in RECORD_NAMES if name in counts]


class NoteSerializer(StrictSerializer):
    text = serializers.CharField()
    count = serializers.IntegerField(help_text="How often it applies.")
    places = Texts(help_text="The first few.")


class ColumnSerializer(StrictSerializer):
    title = serializers.CharField()
    role = serializers.ChoiceField(Role.choices)
    reason = serializers.CharField(source="note", help_text="Why it was read so. It may be empty.")


class PreviewQuestionSerializer(StrictSerializer):
    text = serializers.CharField()
    examples = Texts(help_text="From the file.")
    correction = serializers.CharField(source="choice", help_text="The correction that answers it.")
    key = serializers.CharField(help_text="The column's title, where that correction is `columns`.")
    options = serializers.DictField(child=serializers.CharField(), help_text="Each answer, with its meaning.")


class SheetSerializer(StrictSerializer):
    name = serializers.CharField()
    layout = serializers.ChoiceField(Layout.choices, allow_blank=True, help_text="Empty unless it holds grades.")
    rows = serializers.IntegerField()
    is_used = serializers.BooleanField()
    columns = ColumnSerializer(many=True)


class ScaleSerializer(StrictSerializer):
    label = serializers.CharField()
    out_of = serializers.FloatField(allow_null=True, help_text="Null is a question, which a correction must answer.")
    lowest = serializers.FloatField()
    highest = serializers.FloatField()


class PreviewCourseSerializer(StrictSerializer):
    label = serializers.CharField()
    kind = serializers.ChoiceField(Course.Kind.choices)
    credits = serializers.FloatField(allow_null=True)


class PreviewFieldSerializer(StrictSerializer):
    name = serializers.CharField()
    type = serializers.ChoiceField(FieldType.choices)
    is_sensitive = serializers.BooleanField()


class PreviewTeamsSerializer(StrictSerializer):
    column = serializers.CharField()
    count = serializers.IntegerField()
    project_name = serializers.CharField(help_text="What `make_project` would call the project.")


class PreviewSerializer(StrictSerializer):
    is_ready = serializers.BooleanField(help_text="It has no errors or open questions, so it can be confirmed.")
    counts = Counts(help_text="What confirming would do.")
    errors = Texts(help_text="The first 30, each with its place in the file.")
    questions = PreviewQuestionSerializer(many=True, help_text="Besides `unknown_words` and `scales`.")
    unknown_words = NoteSerializer(many=True, help_text="Words among the marks, which `words` must explain.")
    warnings = NoteSerializer(many=True)
    skipped = NoteSerializer(many=True)
    sheets = SheetSerializer(many=True)
    scales = ScaleSerializer(many=True)
    courses = PreviewCourseSerializer(many=True, help_text="The first 100.")
    kept_fields = PreviewFieldSerializer(many=True, help_text="The columns that become fields.")
    unused_columns = Texts(help_text="The titles of filled columns that are not kept.")
    teams = PreviewTeamsSerializer(allow_null=True, help_text="The teams that a Group or Team column gives.")
    corrections = CorrectionsSerializer(help_text="Yours, or those remembered from a file with the same headings.")

    def get_attribute(self, record: Import) -> dict[str, Any] | None:
        if record.status != Import.Status.PREVIEW or not (preview := services.read_preview(record)):
            return None
        # A preview that the first release made has none of these.
        preview = {"questions": [], "unknown_words": []} | preview
        preview = {"unused_columns": [], "teams": None, "kept_fields": preview.get("fields", [])} | preview
        return preview | {"corrections": services.parse_choices(preview["choices"]).model_dump(mode="json")}


class ImportSummarySerializer(StrictSerializer):
    id = Id()
    kind = serializers.ChoiceField(Kind.choices)
    file_name = serializers.CharField()
    cohort = Id(allow_null=True, help_text="Null until a new cohort is made, and once it is deleted.")
    cohort_name = serializers.CharField()
    status = serializers.SerializerMethodField(help_text="While it is `reading` or `importing`, ask again.")
    reason = serializers.CharField(source="job.error", default="", help_text="Why it stopped, if it failed.")
    counts = Counts(help_text="What it did. Empty until it is done.")
    can_undo = serializers.BooleanField()
    owner = Id(allow_null=True)
    created_at = serializers.DateTimeField()
    finished_at = serializers.DateTimeField(allow_null=True)

    @extend_schema_field(serializers.ChoiceField([*Import.Status.choices, (STOPPED, "Failed or cancelled")]))
    def get_status(self, record: Import) -> str:
        return STOPPED if record.has_stopped else record.status


class ImportSerializer(ImportSummarySerializer):
    preview = PreviewSerializer(allow_null=True, help_text="Only while the status is `preview`.")


class UndoneSerializer(StrictSerializer):
    kept = serializers.IntegerField(help_text="Records that stay, because they were edited or used after the import.")


class ImportFilters(Filters):
    cohort = Id(required=False)
    kind = serializers.ChoiceField(Kind.choices, required=False)
    search = Search("file_name", "cohort_name", help_text="Words in the file's or the cohort's name.")


class Imports(Resource):
    """A file of grades, a roster, past competitions or estimates. Nothing changes until it is confirmed."""

    serializer_class = ImportSerializer
    summary_serializer = ImportSummarySerializer
    filter_serializer = ImportFilters
    manager_actions = ("list", "retrieve", "create", "destroy", "correct", "confirm", "undo")

    def get_queryset(self) -> QuerySet[Import]:
        can_undo = Exists(Journal.objects.filter(of=OuterRef("pk")))
        return visible_imports(self.user).select_related("job").annotate(can_undo=can_undo).order_by("pk")

    def get_parsers(self) -> list[Any]:
        return super().get_parsers() if self.detail else [UploadParser()]

    @extend_schema(request=UploadSerializer)
    def create(self, request: Request) -> Response:
        """Upload a file.

        A small file comes back with its preview. A large one is `reading` until a worker has made it.
        """
        given = self.body(UploadSerializer)
        file, name = given["file"], given.get("cohort_name", "")
        cohort = (
            named_row(Cohort.objects.visible_to(self.user), "cohort", given["cohort"]) if "cohort" in given else name
        )
        if ("cohort" in given) == bool(name):
            raise ValidationError({"cohort_name": _("Give either this or the cohort’s id.")})
        try:
            content = file.read(MAX_BYTES + 1)
            record = services.start_import(content, file.name, cohort=cohort, kind=given["kind"], by=self.user)
        except ValidationError as error:
            raise ValidationError(
                {"cohort_name" if hasattr(error, "error_dict") else "file": error.messages}
            ) from error
        return self.answer(record)

    @extend_schema(request=CorrectionsSerializer)
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, pk: int) -> Response:
        """Correct how the file is read.

        These replace any earlier corrections, and the file is read again. This also restarts a `stopped` import.
        """
        return self.answer(services.correct_import(self.get_object(), self.body(CorrectionsSerializer), by=self.user))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: int) -> Response:
        """Import the file, as previewed.

        All of it is saved, or none. Confirming twice imports once.
        """
        return self.answer(services.confirm_import(self.get_object(), by=self.user))

    @extend_schema(request=None, responses=UndoneSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: int) -> Response:
        """Undo a cohort's latest import."""
        return Response({"kept": services.undo_import(self.get_object(), by=self.user)})

    def destroy(self, request: Request, pk: int) -> Response:
        """Discard a file that has not been imported."""
        services.discard_import(self.get_object(), by=self.user)
        return self.deleted()
