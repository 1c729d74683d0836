"""What two records say for and against being one work, in points."""

from dataclasses import dataclass

from oai2lod.linking import titles
from oai2lod.linking.background import Background, team
from oai2lod.linking.identifiers import DISTINCTIVE, of_kind
from oai2lod.linking.names import Name, agreement
from oai2lod.linking.profile import Profile
from oai2lod.linking.titles import Difference

# For each rare word that both titles have, or for several common ones.
RARE_WORD = 1.75
MAX_TITLE = 6.0
RECURRING_TITLE = 0.5
GENERIC_TITLE = -1.0
FIRST_CREATOR = 2.5
MAX_CREATORS = 4.5
SAME_YEAR = 1.0
SAME_IDENTIFIER = 8.0
SAME_ISBN = 3.0
# So a short title needs a creator, a recurring one the year too, and a generic one two creators.
LINK = 3.5
REVIEW = 1.5


@dataclass(slots=True)
class Evidence:
    points: float
    remarks: list[str]
    # Whatever the points, a person must decide.
    doubtful: bool = False
    # By an identifier, which no rival can overturn.
    identified: bool = False
    # As in Difference.
    added: str = ""
    inserted: bool = False

    def add(self, points: float, remark: str, doubtful: bool = False) -> None:
        self.points += points
        self.remarks.append(remark)
        self.doubtful |= doubtful


def weigh(one: Profile, other: Profile, background: Background) -> Evidence | None:
    """None if the pair is not worth a look."""
    shared = [each for each in one.identifiers if each in other.identifiers]
    own = [each for each in shared if each not in background.inherited and each[:4] != "ISBN"]
    if not own and _plainly_apart(one, other, bool(shared)):
        return None
    evidence = Evidence(0, [])
    difference = _closest_titles(one, other, background)
    if difference and difference.cost < MAX_TITLE * 2:
        _weigh_title(evidence, difference, one, other, background)
    elif not own:
        return None
    if not shared and evidence.points + MAX_CREATORS + SAME_YEAR < REVIEW:
        return None
    title_agrees = bool(evidence.remarks)
    people = _weigh_creators(evidence, one.creators, other.creators)
    fewer, more = sorted((len(one.creators), len(other.creators)))
    creators_agree = people >= max(1, fewer / 2)
    # Citations cut a list to a few names. A longer one that differs has been revised.
    unrevised = people >= fewer - 0.5 and (fewer == more or fewer <= 3) and not evidence.added
    _weigh_dates(evidence, one, other, unrevised)
    if own:
        evidence.identified, evidence.doubtful = True, False
        if one.titles and other.titles and not title_agrees:
            # A translated title keeps its creators. Abstracts that share a DOI do not.
            remark = difference.text if difference else "different titles"
            evidence.add(-2, remark, doubtful=bool(difference) or not creators_agree)
        evidence.points = max(evidence.points, -2)
        evidence.add(SAME_IDENTIFIER, f"same {own[0]}")
    else:
        _weigh_identifiers(evidence, one, other, shared, background)
        _weigh_publication(evidence, one, other)
    return evidence if evidence.points >= REVIEW else None


def _plainly_apart(one: Profile, other: Profile, share_identifier: bool) -> bool:
    """The quick checks, which settle most pairs of a series."""
    if not one.titles or not other.titles or titles.numbers_clash(one.titles[0], other.titles[0]):
        return True
    far = one.year and other.year and abs(one.year - other.year) > 1
    return bool(far) and not share_identifier and one.titles[0].letters != other.titles[0].letters


def _closest_titles(one: Profile, other: Profile, background: Background) -> Difference | None:
    """A later title may be a translation, or a series: so one of the two must be a first."""
    if not one.titles or not other.titles:
        return None
    strays = {name.family for name in one.creators + other.creators}
    strays.update((str(one.year), str(other.year), "et", "al"))
    vocabulary = background.vocabulary
    best = titles.compare(one.titles[0], other.titles[0], vocabulary, strays)
    if best is None:
        later = [(one.titles[0], title) for title in other.titles[1:]]
        later += [(title, other.titles[0]) for title in one.titles[1:]]
        found = [titles.compare(first, second, vocabulary, strays) for first, second in later]
        best = max(
            filter(None, found), key=lambda each: (each.shared - each.cost, each), default=None
        )
    return best


def _weigh_title(
    evidence: Evidence, difference: Difference, one: Profile, other: Profile, background: Background
) -> None:
    points, remark = min(RARE_WORD * difference.shared, MAX_TITLE), difference.text
    recurring = any(title.letters in background.recurring for title in one.titles + other.titles)
    if difference.generic:
        points, remark = GENERIC_TITLE, f"{remark}, but a generic one"
    elif recurring:
        points, remark = min(points, RECURRING_TITLE), f"{remark}, but a recurring one"
    evidence.add(points - difference.cost, remark, difference.doubtful)
    evidence.added, evidence.inserted = difference.added, difference.inserted
    if one.depicts or other.depicts:
        if difference.added or background.one_source or recurring:
            evidence.add(-3, "pictures and objects often share a title", doubtful=True)
    elif difference.added and {team(one), team(other)} & background.prolific:
        evidence.add(-1, "these creators have many titles", doubtful=True)
    elif not (one.creators and other.creators):
        # With nothing else to go by, every word counts twice.
        evidence.points -= difference.cost if difference.added else 0
        if background.one_source and not (one.creators or other.creators or one.year or other.year):
            evidence.doubtful = True


def _weigh_creators(evidence: Evidence, one: tuple[Name, ...], other: tuple[Name, ...]) -> float:
    """Gives the number of people whom they share."""
    if not one or not other:
        evidence.add(-0.75, "creators unknown")
        return 0
    shared = agreement(one, other)
    fewer, more = sorted((len(one), len(other)))
    if not shared and _script(one) != _script(other):
        evidence.add(-0.75, "creators in different scripts")
    elif not shared:
        evidence.add(-2.5, "different creators", doubtful=True)
    elif shared < 1:
        evidence.add(-1, "a creator's family name alone agrees")
    else:
        # Lists are often cut short, so only names that both have to spare count against.
        points = min(FIRST_CREATOR + shared - 1, MAX_CREATORS)
        points -= 4 * (1 - shared / fewer) + 0.5 * (1 - fewer / more)
        whole = shared == more
        evidence.add(points, "same creators" if whole else f"{shared:g} of {more} creators agree")
    return shared


def _script(names: tuple[Name, ...]) -> int:
    """Unicode gives each alphabet a block of its own, and the Latin ones come first."""
    code = ord(names[0].family[0])
    return 0 if code < 0x370 else min(code, 0x3000) >> 8


def _weigh_dates(evidence: Evidence, one: Profile, other: Profile, unrevised: bool) -> None:
    if not one.year or not other.year:
        evidence.add(0, "year unknown")
    elif one.year != other.year:
        early, late = sorted((one.year, other.year))
        # A year apart may be online and print, or a slip, unless the work has changed as well.
        near = late - early == 1
        evidence.add(-2.5 if near else -5, f"years {early} and {late}", not (near and unrevised))
    elif one.day and other.day and one.day != other.day:
        evidence.add(-2, "same year, different days")
    else:
        evidence.add(SAME_YEAR, "same year")


def _weigh_identifiers(
    evidence: Evidence, one: Profile, other: Profile, shared: list[str], background: Background
) -> None:
    if shared:
        inherited = shared[0] in background.inherited
        evidence.add(1 if inherited else SAME_ISBN, f"same {shared[0]}")
        return
    for kind in DISTINCTIVE if one.identifiers and other.identifiers else ():
        ours, theirs = of_kind(one.identifiers, kind), of_kind(other.identifiers, kind)
        cut = any(a.startswith(b) or b.startswith(a) for a in ours for b in theirs)
        if ours and theirs and not (cut and kind == "DOI"):
            evidence.add(-2, f"different {kind}s", doubtful=True)


def _weigh_publication(evidence: Evidence, one: Profile, other: Profile) -> None:
    """A meeting's abstract and the article, or two editions, can agree in all but this."""
    for ours, theirs, points, kind in (
        (one.volume, other.volume, -2, "volumes"),
        (one.edition, other.edition, -2, "editions"),
        (one.page, other.page, -2, "first pages"),
    ):
        if ours and theirs and ours != theirs:
            # Within a volume, one database gives the article's number and another its page.
            doubtful = kind != "first pages" or not (one.volume and other.volume)
            evidence.add(points, f"different {kind}", doubtful)
    if one.publisher and other.publisher and set(one.publisher).isdisjoint(other.publisher):
        evidence.add(-2, "different publishers")
