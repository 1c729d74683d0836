import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from oai2lod.linking.matcher import match
from tests.linking import damage
from tests.linking.records import dblp_acm, links, work, works

TITLE = "Effects of aerobic exercise on blood pressure in elderly women"
TEAM = "Okafor, Ngozi; Lindqvist, Per; Tanaka, Yuki"
DOI, ISBN = "10.1234/abc", "ISBN 0-14-143951-3"


def paper(title=TITLE, creator=TEAM, date=2010, **more):
    return {"title": title, "creator": creator, "date": date, **more}


def verdict(one, other):
    """The same both ways, and between two sources as within one."""
    a, b = work("a", **one), work("b", **other)
    runs = (match([a], [b]), match([b], [a]), match([a, b], None))
    (answer,) = {found.pairs[0].verdict if found.pairs else None for found in runs}
    return answer


@pytest.mark.parametrize(
    "copy",
    [
        paper(TITLE.upper() + "."),
        paper("Effects of aerobic exercise on blood pres…"),
        paper("Efects of aerobic excercise on bloodpressure in elderly wornen"),
        paper(f"{TITLE}: a randomised controlled trial"),
        paper(f"[{TITLE}]. [Japanese]"),
        paper(f"{TITLE}.[Erratum appears in J Hypertens. 2011;29(3):620]"),
        paper(f"and Y. Tanaka. {TITLE}. In Proc. of the 12th Conference"),
        paper("Effects of <i>aerobic</i> exercise on blood&nbsp;pressure in elderly women"),
        paper(["Effets de l'exercice sur la tension", TITLE]),
        paper(creator="N Okafor et al."),
        paper(creator=["Yuki Tanaka", "Ngozi Okafor", "Per Lindqvist"]),
        paper(creator=""),
        paper(creator="Окафор, Н."),
        paper(date=""),
        paper(date=2011),
        paper(date=["2014-03-02T10:00:00Z", "c2010."]),
        paper(creator="", date="", ids=DOI),
    ],
)
def test_a_damaged_copy_is_linked(copy):
    assert verdict(paper(ids=f"https://doi.org/{DOI}" if "ids" in copy else ""), copy) == "link"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Война и мир", "ВОЙНА И МИР: роман"),
        ("Η ιστορία της αρχαίας Ελλάδας", "Η ΙΣΤΟΡΙΑ ΤΗΣ ΑΡΧΑΙΑΣ ΕΛΛΑΔΑΣ"),
        ("中国古代建筑史研究", "中国古代建筑史研究：增订本"),
        ("भारत का इतिहास", "भारत का इतिहास।"),
        ("تاريخ الأدب العربي", "تَارِيخ الادب العربي"),
        ("TNF-α and β-blockers in heart failure", "TNF-alpha and beta-blockers in heart failure"),
        ("Type II diabetes in the young", "Type 2 diabetes in the young"),
        ("Über die Hämoglobinsynthese", "Ãœber die HÃ¤moglobinsynthese"),
    ],
)
def test_other_scripts_and_spellings_are_linked(one, other):
    assert verdict(paper(one, "A. Writer"), paper(other, "Writer, A.")) == "link"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (f"{TITLE}, part 1", f"{TITLE}, part 2"),
        (f"{TITLE}. I. Methods", f"{TITLE}. II. Methods"),
        (f"{TITLE} (Part A)", f"{TITLE} (Part B)"),
        (f"{TITLE}, vol. 1, no. 2", f"{TITLE}, vol. 2, no. 1"),
        (f"{TITLE}: part 2 [copy 1]", f"{TITLE}: part 1"),
        (f"{TITLE}, 2008", f"{TITLE}, 2009"),
        (TITLE, f"Erratum: {TITLE}"),
        (TITLE, f"Correction to: {TITLE}"),
        (TITLE, f"Corrigendum to “{TITLE}” [J. Hypertens. 28 (2010) 1-9]"),
        (TITLE, f"{TITLE} (vol 28, pg 1, 2010)"),
        (TITLE, f"{TITLE} - Reply"),
        (TITLE, f"Comment on “{TITLE}”"),
        (TITLE, f"Retraction notice to {TITLE}"),
        (TITLE, f"Data from: {TITLE}"),
        ("中国古代建筑史 第一卷", "中国古代建筑史 第二卷"),
    ],
)
def test_parts_and_errata_are_kept_apart(one, other):
    assert verdict(paper(one), paper(other)) is None


@pytest.mark.parametrize(
    "sibling",
    [
        paper(TITLE.replace("women", "men")),
        paper(TITLE.replace("aerobic", "anaerobic")),
        paper(TITLE.replace("aerobic", "non-aerobic")),
        paper(TITLE.replace("elderly", "young")),
        paper(TITLE.replace("exercise on blood pressure", "pressure on blood exercise")),
        paper(f"{TITLE}, part 2"),
        paper(f"{TITLE} II"),
        paper(creator="Someone Else"),
        paper(date=2014),
        paper(f"{TITLE}: first results", date=2009),
        paper(creator="Okafor, Ngozi; Lindqvist, Per; Roy, B.", date=2009),
        paper(ids="10.1234/other"),
        paper(bibo_volume="29"),
    ],
)
def test_a_doubtful_pair_goes_to_review(sibling):
    assert verdict(paper(ids=DOI, bibo_volume="28"), sibling) == "review"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Sleep and hypertension in mice", "Sleep and hypotension in mice"),
        ("Vitamin A and fractures of the hip", "Vitamin D and fractures of the hip"),
        ("Birds of eastern Australia", "Birds of western Australia"),
        ("Letter from Charles Darwin to Asa Gray", "Letter from Asa Gray to Charles Darwin"),
    ],
)
def test_a_small_change_of_meaning_is_no_slip(one, other):
    assert verdict(paper(one), paper(other)) != "link"


@pytest.mark.parametrize("title", ["Editorial", "Untitled", "Annual report", "[Sans titre]"])
@pytest.mark.parametrize("creator", ["", "Ann Editor-Smith", "Museum of Fine Arts"])
def test_a_generic_title_links_nothing_by_itself(title, creator):
    assert verdict(paper(title, creator), paper(title, creator)) != "link"
    assert verdict(paper(title, creator, ids=DOI), paper(title, creator, ids=DOI)) == "link"


def test_a_title_that_recurs_needs_both_year_and_creator():
    column = "Notes from the boiler house"
    issues = [work(year, column, "A. Stoker", year) for year in range(2001, 2005)]
    copies = [work("dated", column, "Stoker A", 2002), work("undated", column, "Stoker A")]
    assert links(match(issues, [*copies, work("unsigned", column, "", 2003)])) == {
        ("2002", "dated")
    }


@pytest.mark.parametrize("shared", [ISBN, "ISSN 0028-0836"])
def test_chapters_and_articles_are_not_linked_by_what_holds_them(shared):
    assert verdict(paper(ids=shared), paper("Salt and the kidney", ids=shared)) is None
    assert verdict(*(paper("Introduction", name, ids=shared) for name in ("Ng", "Roy"))) != "link"


def test_a_doi_on_every_abstract_of_a_meeting_identifies_none():
    titles = [TITLE, "Salt and the kidney", "Sleep after surgery", "Gout among sailors"]
    assert not match([work(title, title, TEAM, 2010, ids=DOI) for title in titles], None).pairs


def test_a_doi_links_a_translated_or_missing_title():
    assert verdict(paper(ids=DOI), paper("Аэробные упражнения и давление", ids=DOI)) == "link"
    assert verdict(paper(ids=DOI), paper("", "", "", ids=DOI)) == "link"
    assert verdict(paper(ids=DOI), paper("Salt and the kidney", "B. Roy", ids=DOI)) == "review"
    assert verdict(paper(ids=DOI), paper(f"Erratum: {TITLE}", ids=DOI)) == "review"


def test_every_copy_of_a_work_is_linked():
    copies = [work(1, **paper()), work(2, **paper(date="")), work(3, **paper(TITLE[:40]))]
    assert len(links(match([work("a", **paper())], copies))) == 3
    assert len(links(match(copies, None))) == 3


def test_a_record_that_fits_two_works_is_linked_to_neither():
    for first, second, vague in [
        (paper(), paper(date=2012), paper(date="")),
        (paper(ids=DOI), paper(ids="10.1234/other"), paper()),
        (paper(f"{TITLE}: design"), paper(f"{TITLE}: outcomes"), paper()),
    ]:
        found = match([work(1, **first), work(2, **second)], [work(3, **vague)])
        assert [pair.verdict for pair in found.pairs] == ["review", "review"]


def test_the_version_of_the_same_year_wins():
    found = match(
        [work("talk", **paper(date=2009)), work("article", **paper())], [work(1, **paper())]
    )
    assert links(found) == {("article", "1")}


def test_photographs_with_one_caption_are_not_one_photograph():
    photo = paper("Olympic Games in Berlin", "Rübelt, Lothar", 1936, dc_type="StillImage")
    assert not links(match([work(1, **photo), work(2, **photo)], None))
    assert not links(match([work(1, **photo), work(2, **photo)], [work(3, **photo)]))
    assert links(match([work(1, **photo)], [work(3, **photo)])) == {("1", "3")}


def test_the_leaflets_of_an_agency_are_kept_apart():
    titles = ["Wash your hands", "Travel advice", "Masks explained", "Visiting parks"]
    titles += ["Care for yourself each day", "Students: care for yourself each day"]
    assert not links(match([work(t, t, "Health Agency", 2020) for t in titles], None))


def test_the_evidence_can_be_read():
    (pair,) = match([work(1, **paper())], [work(2, **paper(f"{TITLE}: a trial", "Okafor N"))]).pairs
    assert (
        pair.evidence == "similar title (only one has “a trial”); 1 of 3 creators agree; same year"
    )


WORDS = st.sampled_from(
    [*TITLE.split(), "part", "2", "II", ":", "erratum", "王", "bloodp", "a", "("]
)
TITLES = st.lists(WORDS | st.text(max_size=4), max_size=9).map(" ".join)


@given(TITLES, TITLES, st.text(max_size=12))
def test_any_two_records_get_the_same_answer_both_ways(one, other, junk):
    a, b = work("a", one, TEAM, junk, ids=junk), work("b", other, TEAM, bibo_volume=junk)
    assert [p[2:] for p in match([a], [b]).pairs] == [p[2:] for p in match([b], [a]).pairs]


def scores(found, true):
    right = len(links(found) & true)
    return right / len(links(found)), 2 * right / (len(links(found)) + len(true))


@pytest.mark.parametrize(
    ("kind", "least"),
    [
        (damage.misread, 0.95),
        (damage.truncated, 0.97),
        (damage.names_restyled, 0.98),
        (damage.no_authors, 0.93),
        (damage.no_year, 0.96),
    ],
)
def test_damage_to_every_record_costs_little_and_no_precision(kind, least):
    dblp, acm, true = dblp_acm()
    precision, f1 = scores(match(works(dblp), works(damage.damaged(acm, {kind: 1}))), true)
    assert precision >= 0.99
    assert f1 >= least


def test_several_dirty_citations_of_each_work_are_found():
    dblp, acm, true = dblp_acm()
    cited = list(damage.damaged(damage.copies(acm, 20), damage.WEB))
    of = {other: one for one, other in true}
    true = {(of[original], row[0]) for row in cited if (original := damage.original(row[0])) in of}
    precision, f1 = scores(match(works(dblp), works(cited)), true)
    assert precision >= 0.985
    assert f1 >= 0.94


@pytest.fixture(scope="module")
def citations():
    rows = damage.copies(dblp_acm()[1][::8], 60, seed=1)
    return list(damage.damaged(rows, damage.WEB | {damage.no_year: 0.12}))


def test_dirty_citations_in_one_source_find_each_other(citations):
    precision, f1 = scores(match(works(citations), None), damage.pairs_of_copies(citations))
    assert precision >= 0.985
    assert f1 >= 0.9


def test_the_order_of_the_records_does_not_matter(citations):
    shuffled = random.Random(1).sample(citations, len(citations))
    assert match(works(shuffled), None) == match(works(citations), None)


@pytest.mark.parametrize("two_sources", [False, True])
def test_an_update_gives_what_a_whole_run_gives_for_the_records_it_redoes(citations, two_sources):
    sides = (
        (works(citations[::2]), works(citations[1::2])) if two_sources else (works(citations), None)
    )
    changed = {row[0] for row in citations[::37]}
    update = match(*sides, changed)
    assert changed < update.redone and len(update.redone) < len(citations) / 2
    assert update.pairs == [pair for pair in match(*sides).pairs if update.redone & set(pair[:2])]
