from teambuilder.accounts.models import School


def test_keys_come_back_in_their_order_on_either_database(db):
    scales = {"Distinction": 85, "B": 80.0, "A": None}
    School(pk=1, grade_scales=scales).save()
    assert list(School.current().grade_scales.items()) == list(scales.items())
