from tests.routes.expectations import OWNER, STAFF, Route


def routes(world):
    cohort, student, competition = world.cohort.pk, world.students[0].pk, world.competition.pk
    return {
        "attributes:cohorts": Route(STAFF),
        "attributes:cohort": Route(OWNER, [cohort]),
        "attributes:profiles": Route(OWNER, [cohort]),
        "attributes:roster": Route(OWNER, [cohort]),
        "attributes:roster_csv": Route(OWNER, [cohort]),
        "attributes:roster_excel": Route(OWNER, [cohort]),
        "attributes:cohort_overview": Route(OWNER, [cohort]),
        "attributes:cohort_download": Route(OWNER, [cohort]),
        "attributes:teaching": Route(OWNER, [cohort]),
        "attributes:laboratory": Route(OWNER, [cohort]),
        "attributes:student": Route(OWNER, [student]),
        "attributes:override": Route(OWNER, [student, "theory"]),
        "attributes:override_remove": Route(OWNER, [student, "theory"], "post"),
        "attributes:competitions": Route(STAFF),
        "attributes:competition_new": Route(STAFF),
        "attributes:competition": Route(OWNER, [competition]),
        "attributes:copy_requirements": Route(OWNER, [competition], "post", {"source": competition}),
    }
