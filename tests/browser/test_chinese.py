from playwright.sync_api import expect

from tests.browser.visits import PHONE, inspect, sign_in


def test_a_teacher_and_a_student_switch_to_chinese(demo, new_page):
    page = sign_in(new_page(), demo, "teacher", demo.passwords["teacher"])
    page.get_by_role("button", name="简体中文").click()
    expect(page.get_by_role("heading", name="待办事项")).to_be_visible()
    inspect(page, "chinese-home")

    page.goto(f"{demo.url}/season/")
    expect(page.get_by_role("heading", name="从未获得名额")).to_be_visible()
    assert page.evaluate("gettext('Today')") == "今天"
    page.get_by_role("button", name="English").click()
    expect(page.get_by_role("heading", name="Never had a seat")).to_be_visible()

    phone = sign_in(new_page(PHONE), demo, "student", demo.passwords["student"])
    phone.get_by_role("button", name="简体中文").click()
    expect(phone.locator(".tabs")).to_contain_text("能力画像")
    inspect(phone, "chinese-student")
