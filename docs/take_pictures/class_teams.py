"""The steps of class-walk-through.md."""

from docs.take_pictures.visitor import Visitor

PROJECT = "Line follower"
TEAM_MARKS = [72, 65, 80, 58, 77, 69]


def walk(teacher: Visitor) -> None:
    _add_the_class(teacher)
    _make_teams(teacher)
    links = _hand_out_links(teacher)
    _open_an_evaluation(teacher)
    _let_one_team_answer(teacher, links)
    _give_marks(teacher)


def _add_the_class(teacher: Visitor) -> None:
    teacher.see("Welcome to Teambuilder")
    teacher.take_picture("home", ".site-header nav", ".choices + p")
    teacher.press("Split my class")
    teacher.field("Name of the class").fill("Robotics")
    teacher.upload("Upload a roster or gradebook", "generated-class-list.csv")
    teacher.press("Continue")
    teacher.press("Import")


def _make_teams(teacher: Visitor) -> None:
    teacher.field("Add a criterion").click()
    teacher.text.require("Every team has someone with “Python”")
    teacher.page.get_by_role("option", name="Every team has someone with “Python”").first.click()
    teacher.see("yes (8)")
    teacher.field("Name of the new project").fill(PROJECT)
    teacher.take_picture("class-criteria", "main form.card", ".field:has(#add-criterion)")
    teacher.press("Make teams")
    teacher.see("Publish these teams")
    teacher.take_picture("class-teams", "#plan", ".class-teams")
    teacher.press("Publish these teams")
    teacher.press("Publish 6 teams")


def _hand_out_links(teacher: Visitor) -> dict[str, str]:
    """Returns each student's personal link, by name."""
    teacher.press("Hand out personal links")
    teacher.press("Make links to print")
    slips = teacher.page.locator(".card:has(.secret-link)").all()
    return {slip.locator("h2").inner_text(): slip.locator(".secret-link").inner_text() for slip in slips}


def _open_the_project(teacher: Visitor) -> None:
    teacher.press("Projects")
    teacher.press(PROJECT)


def _open_an_evaluation(teacher: Visitor) -> None:
    _open_the_project(teacher)
    teacher.take_picture("project-steps", ".page-header", ".project-steps")
    teacher.press("Start an evaluation")
    teacher.press("Continue")
    teacher.press("Open the round")


def _let_one_team_answer(teacher: Visitor, links: dict[str, str]) -> None:
    """Everyone in the first team gives its last member lower ratings than the others."""
    _open_the_project(teacher)
    members = teacher.page.locator(".teams tbody td").first.inner_text().split(", ")
    for name in members:
        student = teacher.on_a_phone()
        student.page.goto(links[name])
        student.press("Sign in")
        if name == members[0]:
            student.take_picture("student-home", ".page-header", "main .card >> nth=-1")
        student.press("Rate")
        for rated in members:
            card = student.page.get_by_role("region", name="Yourself" if rated == name else rated)
            for choice in card.locator(f"[type=radio][value='{2 if rated == members[-1] else 4}']").all():
                choice.check()
        student.press("Send ratings")
        student.page.close()


def _give_marks(teacher: Visitor) -> None:
    teacher.press("See who has answered")
    teacher.press("Close now")
    teacher.press("Give marks")
    for number, mark in enumerate(TEAM_MARKS, 1):
        teacher.page.get_by_label(f"Team {number}", exact=True).fill(str(mark))
    teacher.press("Work out the marks")
    teacher.take_picture("class-marks", "main table", "main tbody tr >> nth=5")
    teacher.press("Confirm the marks")
    teacher.press("Download")
    teacher.see("For Canvas")
