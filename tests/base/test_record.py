"""A record behaves as the dataclass that the type checker takes it for."""

from dataclasses import fields, replace

import pytest

from cluework.base.record import record


@pytest.fixture
def pair():
    @record
    class Pair:
        left: int
        right: int = 7

    return Pair


def test_it_takes_arguments_by_place_or_by_name(pair):
    assert [repr(each) for each in (pair(1), pair(1, 2), pair(right=3, left=4))] == [
        "Pair(1, 7)",
        "Pair(1, 2)",
        "Pair(4, 3)",
    ]
    with pytest.raises(TypeError):
        pair(right=1)


def test_it_is_only_equal_to_itself(pair):
    assert len({pair(1), pair(1)}) == 2


def test_a_subclass_can_be_made_first_and_keeps_its_kind(pair):
    class Twin(pair):
        pass

    changed = replace(Twin(1, 2), left=5)
    assert (type(changed), changed.left, changed.right) == (Twin, 5, 2)
    assert [each.name for each in fields(changed)] == ["left", "right"]
