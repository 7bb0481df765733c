import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from teambuilder.accounts.models import School
from teambuilder.analysis.ahp import priorities
from teambuilder.analysis.forms import COMPARED
from teambuilder.analysis.level import DEFAULT_MATRICES, LevelScale
from teambuilder.analysis.school import set_level_matrices
from teambuilder.analysis.similarity import FIELD_VALUES, CompetitionTraits, similarity
from teambuilder.collection.models import Activity


def test_similarity_gives_the_papers_figure():
    icpc = CompetitionTraits(0.32, 0.3238, 0.42, 0.53, 0.36, 0.23)
    ccscdc = CompetitionTraits(0.32, 0.2206, 0.38, 0.5, 0.3, 0.2)
    assert round(similarity(icpc, ccscdc), 4) == round(similarity(ccscdc, icpc), 4) == 0.8671
    assert similarity(icpc, icpc) == 1
    assert similarity(CompetitionTraits(*[0] * 6), CompetitionTraits(*[1] * 6)) == 0


def test_fields_lie_in_order_inside_their_disciplines_share():
    values = list(FIELD_VALUES.values())
    assert values == sorted(set(values))
    assert (values[0], FIELD_VALUES["computer-science"], values[-1]) == pytest.approx((1 / 56, 0.5, 41 / 42))


def test_ahp_matches_the_textbook_choice_of_a_leader():
    """Experience, education, charisma and age, from the well-known example of Tom, Dick and Harry."""
    result = priorities([[1, 4, 3, 7], [1 / 4, 1, 1 / 3, 3], [1 / 3, 3, 1, 5], [1 / 7, 1 / 3, 1 / 5, 1]])
    assert result.weights == pytest.approx([0.547, 0.127, 0.270, 0.056], abs=0.001)
    assert (result.consistency_ratio, result.is_consistent) == (pytest.approx(0.044, abs=0.001), True)


def test_a_circle_of_preferences_is_inconsistent():
    result = priorities([[1, 3, 1 / 3], [1 / 3, 1, 3], [3, 1 / 3, 1]])
    # Every row sums to the eigenvalue, 13/3.
    assert (result.consistency_ratio, result.is_consistent) == (pytest.approx((13 / 3 - 3) / 2 / 0.58), False)


def test_the_defaults_are_consistent_and_give_the_documented_levels():
    scale = LevelScale(School())
    assert [result.consistency_ratio for result in scale.priorities.values()] == pytest.approx([0] * 4, abs=1e-9)
    assert {name: len(items) for name, (_, items) in COMPARED.items()} == {k: len(m) for k, m in scale.matrices.items()}
    highest = scale.level(Activity(organiser="international", entry="limited_selected", history="long"))
    assert highest == pytest.approx(4 / 7 * 8 / 15 + 2 / 7 * 4 / 9 + 1 / 7 * 4 / 7)
    assert scale.bounds() == pytest.approx((scale.level(Activity()), highest))
    assert scale.bounds() == pytest.approx((0.09, 0.51), abs=0.005)


def test_an_admin_previews_saves_and_restores_the_matrices(admin, client_of):
    client, url = client_of(admin), reverse("analysis:levels")
    data = {field.name: field.value() for field in client.get(url).context["form"]}
    client.post(url, data)
    assert School.current().level_matrices == {}
    data |= {"questions-0-1": "3", "questions-0-2": "1/3", "questions-1-2": "3"}
    assert "Consistency ratio 1.149" in client.post(url, data | {"preview": ""}).text
    assert client.post(url, data | {"history-0-1": "0"}).context["form"].errors
    assert School.current().level_matrices == {}
    saved = client.post(url, data, follow=True)
    assert "These comparisons contradict each other" in saved.text
    assert saved.context["form"]["questions-0-2"].value() == "1/3"
    assert LevelScale(School.current()).level(Activity()) == pytest.approx((1 / 15 + 1 / 9 + 1 / 7) / 3)
    client.post(url, {"restore": ""})
    assert LevelScale(School.current()).matrices == DEFAULT_MATRICES


@pytest.mark.parametrize("matrix", [[[1]], [[1, 2, 2]] * 3, [[1, 10, 1], [0.1, 1, 1], [1, 1, 1]], [[-1] * 3] * 3])
def test_a_malformed_matrix_is_refused(matrix, admin):
    with pytest.raises(ValidationError, match="pairwise"):
        set_level_matrices({"history": matrix}, by=admin)


def test_only_admins_change_settings_and_other_settings_are_kept(admin, teacher, client_of):
    with pytest.raises(PermissionDenied):
        set_level_matrices({}, by=teacher)
    matrices = {"history": [[1.0] * 3] * 3}
    set_level_matrices(matrices, by=admin)
    client, url = client_of(admin), reverse("analysis:settings")
    data = {"first_month": 1, "grade_weight": 0.5, "repeats": "latest", "min_raters": 4}
    assert set(client.post(url, data | {"grade_weight": 70, "min_raters": 1}).context["form"].errors) == {
        "grade_weight",
        "min_raters",
    }
    client.post(url, data)
    assert School.objects.values(*data, "level_matrices").get() == data | {"level_matrices": matrices}
