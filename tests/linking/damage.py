"""Seeded damage to rows of id, title, authors and year, of the kinds that citations suffer."""

import html
import random
import string
from itertools import combinations


def _slip(text, rng):
    at, letter = rng.randrange(max(len(text) - 1, 1)), rng.choice(string.ascii_lowercase)
    return rng.choice(
        [
            text[:at] + text[at + 1 :],
            text[:at] + letter + text[at:],
            text[:at] + letter + text[at + 1 :],
            text[:at] + text[at : at + 2][::-1] + text[at + 2 :],
        ]
    )


def typo(title, authors, year, rng):
    return _slip(title, rng), authors, year


def misread(title, authors, year, rng):
    """One character in twenty, in the names too."""
    for _ in range(len(title) // 20):
        title = _slip(title, rng)
    for _ in range(len(authors) // 20):
        authors = _slip(authors, rng)
    return title, authors, year


def truncated(title, authors, year, rng):
    kept = max(25, int(len(title) * rng.uniform(0.5, 0.9)))
    return title[:kept] + rng.choice(["", "…", " &hellip;"]), authors, year


def word_lost(title, authors, year, rng):
    words = title.split()
    if len(words) > 3:
        del words[rng.randrange(len(words))]
    return " ".join(words), authors, year


def spaces_lost(title, authors, year, rng):
    return "".join(word + " " * (rng.random() < 0.7) for word in title.split()), authors, year


def citation_attached(title, authors, year, rng):
    before = f"and {authors.rpartition(', ')[2]}. {year}. "
    after = rng.choice([". In Proc. of the 12th Intl. Conf", f", {year}", ". ACM SIGMOD Record"])
    return rng.choice([before + title, title + after]), authors, year


def names_restyled(title, authors, year, rng):
    form, joint = rng.choice(
        [
            ("{initials} {family}", ", "),
            ("{family} {initials}", ", "),
            ("{family}, {dotted}", ", "),
            ("{family} {dotted}", " "),
            ("{family}, {given}", "; "),
            ("{family}, {given}", " and "),
        ]
    )
    names = []
    authors, more, _ = authors.partition(" et al.")
    for *given, family in filter(None, map(str.split, html.unescape(authors).split(","))):
        initials = [name[0] for name in given]
        parts = {"initials": "".join(initials), "dotted": ".".join([*initials, ""])}
        names.append(form.format(family=family, given=" ".join(given), **parts))
    return title, rng.choice([str, str, str.upper])(joint.join(names)) + more, year


def first_author_only(title, authors, year, rng):
    return title, authors.partition(", ")[0] + " et al.", year


def no_authors(title, authors, year, rng):
    return title, "", year


def no_year(title, authors, year, rng):
    return title, authors, ""


def year_off(title, authors, year, rng):
    return title, authors, year and str(int(year) + rng.choice([-1, 1]))


# Each with its chance in a citation from the web.
WEB = {
    citation_attached: 0.15,
    typo: 0.15,
    misread: 0.03,
    truncated: 0.12,
    word_lost: 0.08,
    spaces_lost: 0.08,
    first_author_only: 0.15,
    names_restyled: 0.9,
    no_authors: 0.05,
    year_off: 0.02,
    no_year: 0.5,
}


def damaged(rows, chances, seed=0):
    rng = random.Random(seed)
    for identifier, *fields in rows:
        for damage, chance in chances.items():
            if rng.random() < chance:
                fields = damage(*fields, rng)
        yield (identifier, *fields)


def copies(rows, most, seed=0):
    """Each row a number of times, few of them often, as `id/0`, `id/1`…"""
    rng = random.Random(seed)
    for identifier, *fields in rows:
        for copy in range(min(int(rng.paretovariate(1.2)), most)):
            yield (f"{identifier}/{copy}", *fields)


def original(identifier):
    return identifier.rpartition("/")[0]


def pairs_of_copies(rows):
    clusters = {}
    for identifier, *_ in rows:
        clusters.setdefault(original(identifier), []).append(identifier)
    return {pair for each in clusters.values() for pair in combinations(sorted(each), 2)}
