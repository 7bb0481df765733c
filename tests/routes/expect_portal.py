from tests.routes.expectations import PUBLIC, Route


def routes(world):
    return {"portal:home": Route(PUBLIC)}
