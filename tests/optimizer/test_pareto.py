import pytest

from optimizer import Plan, pareto


def front(*pairs):
    return [{"utility": utility, "spread": spread} for utility, spread in pairs]


KNEED = front((10, 1.0), (9.9, 0.6), (9.5, 0.2), (7, 0.1), (5, 0.0))


def test_landmarks_are_the_ends_and_the_knee_in_any_order():
    assert pareto.landmarks(KNEED) == {"strongest": 0, "balanced": 2, "fairest": 4}
    plans = [Plan(objectives=point, teams=[]) for point in reversed(KNEED)]
    assert pareto.landmarks(plans) == {"strongest": 4, "balanced": 2, "fairest": 0}


def test_landmarks_of_short_fronts():
    assert pareto.landmarks([]) == {}
    assert pareto.landmarks(KNEED[:1]) == {"strongest": 0, "balanced": 0, "fairest": 0}
    assert pareto.landmarks(KNEED[:2]) == {"strongest": 0, "balanced": 0, "fairest": 1}


def test_non_dominated_drops_the_beaten_and_repeats():
    assert pareto.non_dominated(front((1, 0.1), (2, 0.5), (1, 0.3), (2, 0.5))) == [1, 0]


def test_thinning_keeps_the_landmarks_and_skips_a_cluster():
    cluster = front(*((10 - step / 1e4, 1 - step / 1e4) for step in range(1, 30)))
    assert pareto.thin(KNEED + cluster, 5) == [0, 1, 2, 3, 4]
    assert pareto.thin(KNEED, 3) == [0, 2, 4]
    assert pareto.thin(KNEED[::-1], 50) == [4, 3, 2, 1, 0]
    assert pareto.thin([], 50) == []


def test_hypervolume_is_the_area_over_the_corner():
    points = front((3, 0.5), (2, 0.25), (0.5, 0.0))
    assert pareto.hypervolume(points, {"utility": 1, "spread": 1}) == pytest.approx(2 * 0.5 + 1 * 0.25)


def test_igd_is_in_units_of_the_best_front():
    best = front((10, 0.5), (0, 0.0))
    assert pareto.igd(best[:1], best) == pytest.approx(2**0.5 / 2)


def test_fronts_are_compared_with_the_best_of_them_all():
    whole, part, empty = pareto.compare_fronts([KNEED, KNEED[:2], []])
    assert whole == {"hypervolume": pytest.approx(1), "igd": 0}
    assert 0 < part["hypervolume"] < 1
    assert part["igd"] > 0
    assert empty["hypervolume"] == 0
