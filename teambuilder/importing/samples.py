"""A template for each kind of file. Its rows are examples, to be typed over."""

from teambuilder.importing.layouts.choices import Kind

TEMPLATES: dict[str, list[list[str | float]]] = {
    Kind.GRADES: [
        [
            "Student number",
            "Name",
            "Course code",
            "Course name",
            "Kind",
            "Credits",
            "Grade (%)",
            "Classroom evaluation (%)",
        ],
        ["0001", "Example One", "MA101", "Calculus", "Theory", 4, 82, 90],
        ["0001", "Example One", "PH102", "Physics Lab", "Laboratory", 2, 76, ""],
        ["0002", "Example Two", "MA101", "Calculus", "Theory", 4, 67, 75],
    ],
    Kind.LABORATORY: [
        ["Student number", "Name", "Course code", "Course name", "Credits", "Grade (%)"],
        ["0001", "Example One", "PH102", "Physics Lab", 2, 76],
        ["0002", "Example Two", "PH102", "Physics Lab", 2, 91],
    ],
    Kind.ROSTER: [
        ["Student number", "First name", "Last name", "E-mail", "User name", "Major", "Year", "Tags"],
        ["0001", "Example", "One", "one@example.org", "one", "Physics", "2", "exchange; part-time"],
        ["0002", "Example", "Two", "two@example.org", "two", "Computing", "3", ""],
    ],
    Kind.COMPETITIONS: [
        [
            "Competition",
            "Starts on",
            "Ends on",
            "Field",
            "Organiser",
            "Team",
            "Student number",
            "Captain",
            "Coach",
            "Award",
        ],
        [
            "Example Cup",
            "2024-04-12",
            "2024-04-14",
            "Computer science",
            "National",
            "Team 1",
            "0001",
            "yes",
            "",
            "Silver",
        ],
        ["Example Cup", "2024-04-12", "2024-04-14", "Computer science", "National", "Team 1", "0002", "", "", "Silver"],
    ],
    Kind.ATTRIBUTES: [
        ["Student number", "Name", "Theory", "Practice", "Experience", "Leadership", "Cooperation", "Energy"],
        ["0001", "Example One", 0.8, 0.7, 0.2, 0.6, 0.9, 1],
        ["0002", "Example Two", 0.6, 0.9, 0, "", "", 0.75],
    ],
}
