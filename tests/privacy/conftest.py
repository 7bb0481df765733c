import pytest


@pytest.fixture
def will(students):
    """The first three students are Will Long, Li He and Li Na."""
    for number, (student, name) in enumerate(zip(students, ["Will Long", "Li He", "Li Na"], strict=False), start=1001):
        student.name, student.number = name, str(number)
        student.save()
    return students[0]


@pytest.fixture
def office(admin, client_of):
    return Office(client_of(admin))


class Office:
    """What an admin does on the page."""

    def __init__(self, client):
        self.client = client

    def page(self, student, query=""):
        return self.client.get(f"/audit/students/{student.pk}/{query}")

    def doubts(self, student):
        return self.page(student).context["review"].doubtful

    def export(self, student, **more):
        return self.client.post(f"/audit/students/{student.pk}/export/", more).json()

    def erase(self, student, ticked=(), **more):
        answers = {"number": student.number, "ticked": [finding.key for finding in ticked], **more}
        assert self.client.post(f"/audit/students/{student.pk}/", answers).status_code == 302
