import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.linking.identifiers import identifiers
from oai2lod.linking.names import agreement, read_names
from tests.linking.records import work

AUTHORS = read_names(["Smith, John A.", "van der Berg, Élise", "Li, Xiaoming"])


@pytest.mark.parametrize(
    "written",
    [
        "John A. Smith, Elise van der Berg, Xiaoming Li",
        "J. Smith, E. van der Berg and X. Li",
        "JA Smith, E Berg, X Li",
        "Smith JA, van der Berg E, Li X.",
        "SMITH JA, VAN DER BERG E, LI X",
        "SMITH, JOHN; VAN DER BERG, ELISE; LI, XIAOMING",
        "smith, j. a., van der berg, e., & li, x.",
        "smith ja , berg e , li x",
        "Smith J.A. Berg E. Li X.",
        "Smith, John A.Berg, EliseLi, Xiaoming",
        "Smith, John, Berg, Elise, Li, Xiaoming",
        "Li Xiaoming; Smith, J. (John), 1950-; &#201;lise van der Berg (ed.) et al.",
        r"Smith, John and van der Berg, {\'E}lise and Li, Xiaoming",
    ],
)
def test_a_list_of_names_is_understood_however_it_is_written(written):
    names = read_names([written])
    assert (len(names), agreement(names, AUTHORS)) == (3, 3)


@pytest.mark.parametrize(
    ("one", "other", "shared"),
    [
        ("John Smith", "John Jones", 0),
        ("J. Smith", "K. Smith", 0.5),
        ("Li, Wei", "Lu, Wei", 0),
        ("D. Scott Mackay", "Scott Mackay", 1),
        ("García Márquez, Gabriel", "G. Garcia-Marquez", 1),
        ("Müller, Jörg", "Mueller J", 1),
        ("Толстой, Лев Николаевич", "Л. Н. Толстой", 1),
        ("夏目, 漱石", "夏目 漱石", 1),
        ("王伟, 李娜, 张晓明", "李娜; 王伟", 2),
        ("Anonymous", "Anonymous", 0),
        ("?", "?", 0),
    ],
)
def test_how_many_people_two_texts_share(one, other, shared):
    assert agreement(read_names([one]), read_names([other])) == shared


NAMELIKE = st.text(st.sampled_from("ABab ,.;-'&(1王é\u0301") | st.characters())


@given(NAMELIKE, NAMELIKE)
def test_any_text_can_be_read_and_agrees_the_same_both_ways(one, other):
    first, second = read_names([one]), read_names([other])
    assert agreement(first, second) == agreement(second, first) <= min(len(first), len(second))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("https://doi.org/10.1000/ABC%2F1", "DOI 10.1000/abc/1"),
        ("Nature 5 (doi:10.1000/a(1)b).", "DOI 10.1000/a(1)b"),
        ("http://hdl.handle.net/1721.1/5", "handle 1721.1/5"),
        ("https://dspace.example.org/handle/1721.1/5", "handle 1721.1/5"),
        ("0-14-143951-3 (pbk.)", "ISBN 9780141439518"),
        ("urn:isbn:9780141439518", "ISBN 9780141439518"),
        ("info:pmid/123", "PMID 123"),
        ("arXiv:2101.00001v2", "arXiv 2101.00001"),
        ("10.48550/arXiv.2101.00001", "arXiv 2101.00001"),
        ("0141439514", None),
        ("0000000000", None),
        ("ISSN 0028-0836", None),
        ("http://hdl.handle.net/123456789/5", None),
    ],
)
def test_identifiers_have_one_spelling(written, meant):
    assert identifiers(work(1, ids=written)) == ((meant,) if meant else ())
