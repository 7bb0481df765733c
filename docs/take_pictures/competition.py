"""The steps of competition-walk-through.md."""

from datetime import date, timedelta

from docs.take_pictures.visitor import Visitor

COMPETITION = "Coding Cup"
TEAM_CARDS = "#plan .card:has([data-chart=radar])"
# Their first and last days, counted from today. They overlap, so that the season shows a clash.
LATER_COMPETITIONS = {"Robot Rally": (0, 30), "Maths Relay": (20, 45)}


def walk(coordinator: Visitor) -> None:
    _import_grades(coordinator)
    _choose_a_plan(coordinator)
    _plan_the_season(coordinator)
    _enter_awards(coordinator)


def _import_grades(coordinator: Visitor) -> None:
    coordinator.press("Pick teams for a competition")
    coordinator.upload("File", "generated-grades.csv")
    coordinator.field("New cohort’s name").fill("Engineering")
    coordinator.press("Preview")
    coordinator.press("Import")


def _choose_a_plan(coordinator: Visitor) -> None:
    coordinator.field("Name of the competition").fill(COMPETITION)
    coordinator.field("Number of teams").fill("4")
    coordinator.field("Students in each").fill("3")
    coordinator.press("Build teams")
    coordinator.see("Publish this plan")
    coordinator.take_picture("choosing-a-plan", ".card:has([data-chart=plans])")
    coordinator.take_picture("competition-teams", f"{TEAM_CARDS} >> nth=0", f"{TEAM_CARDS} >> nth=-1")
    coordinator.press("Publish this plan")
    coordinator.press("Publish 4 teams")


def _plan_the_season(coordinator: Visitor) -> None:
    for name, (first_day, last_day) in LATER_COMPETITIONS.items():
        coordinator.press("Competitions")
        coordinator.press("Add a competition")
        coordinator.field("Name").fill(name)
        coordinator.field("Number of teams").fill("2")
        coordinator.field("Students in each team").fill("5")
        coordinator.field("Starts on").fill(f"{date.today() + timedelta(days=first_day)}")
        coordinator.field("Ends on").fill(f"{date.today() + timedelta(days=last_day)}")
        coordinator.press("Add competition")
    coordinator.press("Competitions")
    coordinator.press("Season")
    coordinator.take_picture("season", ".tabs", ".card:has(.stages)")


def _enter_awards(coordinator: Visitor) -> None:
    coordinator.press("Enter awards")
    for team, (level, grade) in enumerate([("National", "Second prize"), ("Provincial", "First prize")], 1):
        coordinator.page.get_by_label(f"Team {team}: Level").select_option(label=level)
        coordinator.page.get_by_label(f"Team {team}: Grade").select_option(label=grade)
    coordinator.take_picture("awards", "main form.card")
    coordinator.press("Save the awards")
    coordinator.see("Start an evaluation")
    coordinator.press("Competitions")
    coordinator.press("Report")
    coordinator.text.require("**Download the workbook**")
    with coordinator.page.expect_download():
        coordinator.page.get_by_role("link", name="Download the workbook").click()
