"""Who may use a route. Each `expect_<app>.py` beside this has `routes(world)`, giving a Route for each URL name."""

from dataclasses import dataclass, field

ADMIN = {"admin"}
OWNER = {"owner", "admin"}
STAFF = {"outsider", "owner", "admin"}
STUDENT = {"student"}
SIGNED_IN = STAFF | STUDENT
PUBLIC = SIGNED_IN | {"anonymous"}
NOBODY = set()


@dataclass
class Route:
    allowed: set
    args: list = field(default_factory=list)
    method: str = "get"
    data: dict = field(default_factory=dict)
