from playwright.sync_api import expect

from tests.browser.visits import inspect, sign_in

PASSWORD = "seven purple lanterns"
SMALL = """Marks for the spring term
Student ID,Name,Branch,Maths,Physics Lab,Workshop,Total
0001,Pupil A,CE,104,B+,14,184
0002,Pupil B,CE,AB,A,18,98
0003,Pupil C,IT,62.5,C-,9,131
"""


def upload(page, site, name, content):
    page.goto(f"{site.url}/imports/new/")
    page.get_by_label("File", exact=True).set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    )
    page.get_by_label("New cohort’s name").fill(name.removesuffix(".csv"))
    page.get_by_role("button", name="Preview").click()


def test_a_file_is_corrected_imported_and_undone_and_a_large_one_goes_to_the_worker(site, new_page):
    site.start()
    site.python(f"User.objects.create_user('admin', password={PASSWORD!r}, name='First Admin', role='admin')")
    page = sign_in(new_page(), site, "admin", PASSWORD)
    page.goto(f"{site.url}/imports/")
    inspect(page, "imports-empty")
    page.get_by_role("link", name="Import a file").click()
    inspect(page, "import-upload")

    upload(page, site, "Faulty.csv", SMALL.replace("62.5", "6o"))
    expect(page.get_by_role("alert").first).to_contain_text("Row 5, column “Maths”: “6o”")
    inspect(page, "import-errors")

    upload(page, site, "Unsure.csv", "ID,Name,Law,Team\nS1,Pupil A,1.3,71\nS2,Pupil B,WU,55\nS3,Pupil C,2.7,93")
    inspect(page, "import-questions")
    page.get_by_label("No, leave it out").check()
    page.get_by_label("WU means no grade").check()
    page.get_by_label("Law is out of").fill("5")
    page.get_by_label("1 is the best mark").check()
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_text("1.3, from 1 (best) to 5")).to_be_visible()
    expect(page.get_by_label("What Team holds")).to_have_value("skip")

    upload(page, site, "Spring.csv", SMALL)
    page.get_by_label("Workshop is out of").fill("20")
    page.get_by_role("button", name="Continue").click()
    page.get_by_label("Kind of Workshop").select_option("Laboratory")
    page.get_by_role("button", name="Update the preview").last.click()
    expect(page.get_by_role("row", name="Grades 8 0 0")).to_be_visible()
    inspect(page, "import-preview")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("link", name="See the roster")).to_be_visible()
    inspect(page, "import-finished")
    assert "0001,1.000000,0.790000" in site.command("profiles", "--cohort", "Spring").stdout
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("heading", name="Import undone")).to_be_visible()

    # Long names make the file large enough for the worker.
    rows = (f"S{n // 20:05},{'Long name ' * 18}{n % 20},{55 + n % 40}" for n in range(3_000))
    upload(page, site, "School.csv", "Student ID,Course,Grade\n" + "\n".join(rows))
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("heading", name="Imported")).to_be_visible()
    expect(page.get_by_role("row", name="Grades 3,000 0 0")).to_be_visible()

    held = site.python("""
        assert Import.objects.get(file_name="School.csv").job is not None
        job = Job.objects.create(kind="import", status="running", progress=0.6, detail={"step": "Checking the rows"})
        print(Import.objects.create(job=job, status="reading", file_name="Held.csv", cohort_name="Held").pk)
    """)
    page.goto(f"{site.url}/imports/{held}/")
    inspect(page, "import-working")
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_role("status")).to_contain_text("Stopping")
    page.goto(f"{site.url}/imports/")
    inspect(page, "imports")
    page.get_by_role("link", name="Grade scales").click()
    inspect(page, "import-scales")
    assert "Traceback" not in site.log
