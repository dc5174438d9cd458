import pytest

from quizdsp.courses.people.lists import names


def test_people_sort_by_surname_whatever_its_case_or_accents():
    ordered = [
        ("Zoë Abbot", None),
        ("Émile Ábel", None),
        ("Sam Davis, Jr.", None),
        ("Ana García López", "García López"),
        ("Martin King III", None),
        ("Lee, Zed", None),
        ("Madonna", None),
        ("Liam Oakes", None),
        ("Pat O'Brien", None),
        ("Bo Ødegaard", None),
        ("al ott", None),
        ("王伟", None),
    ]
    assert sorted(set(ordered), key=lambda each: names.sort_key(names.surname_first(*each))) == ordered


@pytest.mark.parametrize("name", [",", "Jr.", " , Jr"])
def test_a_name_with_no_surname_still_sorts(name):
    assert name in names.surname_first(name)


def test_numbers_in_labels_sort_by_size():
    assert sorted(["lab 10", "Lab 2", "9"], key=names.sort_key) == ["9", "Lab 2", "lab 10"]
