from tests.routes.expectations import PUBLIC, Route


def routes(world):
    return {
        "catalog": Route(PUBLIC),
        "accounts:setup": Route(PUBLIC),
    }
