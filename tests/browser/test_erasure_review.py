from playwright.sync_api import expect

from tests.browser.visits import inspect, sign_in


def test_an_admin_reviews_what_is_doubtful_and_erases(demo, new_page):
    pk = demo.python("""
        from teambuilder.teams.row_links import save_table
        place = Participant.objects.exclude(student=None).first()
        will, teacher = place.student, User.objects.get(username="teacher")
        Student.objects.filter(pk=will.pk).update(name="Will Long", number="1001")
        Student.objects.create(cohort=Cohort.objects.create(name="Law"), number="7", name="Will Long", email=will.email)
        Student.objects.create(cohort=Cohort.objects.create(name="Art"), number="8", name="Will Long")
        notes = ["Will Long led us.", "You will need a long time for this. " * 3 + "I asked Will twice, and gave up."]
        for mate, note in zip(place.team.participants.exclude(pk=place.pk), notes):
            Participant.objects.filter(pk=mate.pk).update(private_note=note)
        cells = {"columns": ["Student ID", "Speed"], "rows": [["1001", "5"]], "numeric": [], "row_numbers": [2]}
        save_table(CandidateTable(file_name="club.csv", **cells), teacher)
        print(will.pk)
    """)
    page = sign_in(new_page(), demo, "admin", demo.passwords["admin"])
    page.goto(f"{demo.url}/audit/students/{pk}/")
    expect(page.get_by_text("Law (7)")).to_have_count(2)
    page.get_by_label("Will Long, Law").click()
    expect(page.get_by_text("Law (7)")).to_have_count(0)
    page.wait_for_load_state()
    page.get_by_label("Will Long, Law").click()
    expect(page.get_by_text("Law (7)")).to_have_count(2)
    page.get_by_label("I asked Will twice").check()
    inspect(page, "erasure-review")
    page.get_by_label("type their student number").fill("1")
    page.get_by_role("button", name="Erase for good").click()
    expect(page.get_by_label("I asked Will twice")).to_be_checked()
    page.get_by_label("type their student number").fill("1001")
    page.get_by_role("button", name="Erase for good").click()
    expect(page.get_by_text("The student is erased.")).to_be_visible()
    assert demo.value("SELECT count(*) FROM evaluations_participant WHERE private_note LIKE '%[erased]%'") == 2
    assert demo.rows("SELECT number FROM accounts_student WHERE name = 'Will Long'") == [("8",)]
