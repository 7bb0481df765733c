from tests.routes.expectations import OWNER, STAFF, Route


def routes(world):
    return {
        "season:season": Route(STAFF),
        "season:report": Route(STAFF),
        "season:workbook": Route(OWNER, data={"cohort": world.cohort.pk}),
    }
