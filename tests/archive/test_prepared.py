from contextlib import closing

import pytest

from oai2lod.archive import sets
from oai2lod.archive.database import Archive, last_change
from oai2lod.record import SetInfo


@pytest.fixture
def archive(storage):
    with closing(Archive(storage)) as archive:
        yield archive


def declare(archive, *specs):
    with archive.writing() as transaction:
        sets.declare(transaction, [SetInfo(spec, f"Set '{spec}' :keys_1") for spec in specs])


def test_a_look_up_takes_any_number_of_keys(archive):
    specs = [f"s{n}" for n in range(70)]
    declare(archive, *specs)
    with archive.reading() as connection:
        for count in (0, 1, 2, 12, 63, 64, 65, 70, 2):
            found = sets.get(connection, [*specs[:count], "none"][::-1])
            assert [info.spec for info in found] == specs[:count][::-1]


@pytest.mark.parametrize("view", [Archive.reading, Archive.glancing])
def test_a_view_stays_the_same_and_the_next_is_new(archive, view):
    for number in range(3):
        with view(archive) as connection:
            assert last_change(connection)[0] == number
            declare(archive, f"s{number}")
            with view(archive) as other:
                assert last_change(other)[0] == number + 1
            assert last_change(connection)[0] == sets.count(connection) == number


def test_a_glance_that_fails_leaves_no_old_view_behind(archive):
    with pytest.raises(KeyError), archive.glancing() as connection:
        raise KeyError(last_change(connection))
    declare(archive, "a")
    with archive.glancing() as connection:
        assert last_change(connection)[0] == 1
