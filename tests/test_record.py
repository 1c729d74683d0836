from hypothesis import given, settings

from oai2lod.record import from_stored, to_stored
from tests.support.records import RECORDS


@settings(max_examples=50)
@given(RECORDS)
def test_a_record_comes_back_from_storage_in_the_same_order(record):
    back = from_stored(to_stored(record), record.identifier, record.source)
    assert back == record
    assert list(back.fields) == list(record.fields)
