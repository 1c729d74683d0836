import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod import rights

CC = "http://creativecommons.org/"


@given(
    st.sampled_from(["http://", "https://", "https://www.", ""]),
    st.sampled_from(["licenses/by/4.0", "licenses/by-nc-sa/2.5/scotland", "publicdomain/mark/1.0"]),
    st.sampled_from(["", "/", "/deed.pt_BR", "/legalcode", "/legalcode.de", "/?ref=x", "/#a"]),
    st.sampled_from([str, str.upper]),
)
def test_every_spelling_of_an_address_is_one_statement(start, path, end, case):
    found = rights.recognise(case(f"{start}creativecommons.org/{path}{end}"))
    assert found == (f"{CC}{path}/", True)


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("Attribution-ShareAlike 3.0 Germany (CC BY-SA 3.0 DE)", "licenses/by-sa/3.0/de/"),
        ("cc-by-nc-nd-4.0", "licenses/by-nc-nd/4.0/"),
        ("Creative Commons BY-NC 4.0", "licenses/by-nc/4.0/"),
        ("This work is licensed under a Creative Commons Attribution 4.0 License.", "by/4.0/"),
        ("Attribution-NonCommercial-NoDerivatives 4.0 International", "by-nc-nd/4.0/"),
        ("Creative Commons Zero v1.0 Universal", "publicdomain/zero/1.0/"),
        ("CC0 1.0 Universal (CC0 1.0) Public Domain Dedication", "publicdomain/zero/1.0/"),
    ],
)
def test_a_licence_is_known_by_its_name(text, path):
    assert rights.recognise(text).iri.endswith(f"/{path}")


@pytest.mark.parametrize(
    "text",
    [
        "Zero",
        "Not CC BY 4.0",
        "CC BY 3.0 or 4.0",
        "CC BY-SA-ND 4.0",
        "Attribution 3.0 Atlantis",
        f"{CC}licenses/by/",
        f"{CC}licenses/by/2.1/",
        f"{CC}licenses/by/5.0/",
        "http://notcreativecommons.org/licenses/by/4.0/",
        f"Text: {CC}licenses/by/4.0/, data: {CC}publicdomain/zero/1.0/",
        f"Under the Attribution License; the waiver {CC}publicdomain/zero/1.0/ applies to data.",
        f"Attribution Non-Commercial License ({CC}licenses/by/3.0/)",
    ],
)
def test_a_doubtful_statement_is_none(text):
    assert rights.recognise(text) is None


def test_europeana_accepts_half_of_the_rights_statements():
    codes = "InC InC-EDU InC-OW-EU NoC-NC NoC-OKLR CNE InC-NC InC-RUU NoC-CR NoC-US UND NKC"
    found = [rights.recognise(f"rightsstatements.org/page/{code}/1.0") for code in codes.split()]
    assert [rights.europeana_accepts(each.iri) for each in found] == [True] * 6 + [False] * 6
