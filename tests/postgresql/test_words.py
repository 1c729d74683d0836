"""PostgreSQL's search finds and ranks what SQLite's does."""

import random
from contextlib import closing

import pytest

from oai2lod.archive import words
from oai2lod.archive.database import Archive
from oai2lod.config.storage import Storage

SPELLINGS = [
    "\n",
    "",
    "",
    "",
    "river",
    "River-Bank",
    "bank",
    "banks",
    "o'neill",
    "1984",
    "19.84",
    "a_b",
    "c++",
    "x%y",
    "back\\slash",
    '"quoted"',
    "{a,b}",
    "NULL",
    "the\n",
    "",
    "",
    "",
    "Αθήνα",
    "ΟΔΟΣ",
    "οδός",
    "Москва",
    "Straße",
    "İstanbul",
    "ǅungla",
    "ﬁsh",
    "２０",
    "½",
    "Ⅻ",
    "東京大学",
    "大学",
    "京都",
    "東",
    "ภาษาไทย",
    "ไทย\n",
    "",
    "",
    "",
    "한국어",
    "हिन्दी",
    "हिन्द",
    "עִבְרִית",
    "العَرَبِيَّة",
    "Ⴀⴀ",
    "ᲐᲑ",
    "ꭰᎠ",
    "🙂a",
    "a🦉b",
    "𐐀𐐨",
    "a\xa0b",
    "a\u200bb",
    "a\x00b",
    "a\x01b",
    "—",
    "???\n",
]
WORDS = [word for each in SPELLINGS if (word := each.strip("\n"))] + ["long" * 900, "long" * 901]


@pytest.fixture(scope="module")
def both(postgresql, tmp_path_factory):
    rng = random.Random(1)

    def text(most):
        lines = (" ".join(rng.choices(WORDS, k=rng.randint(1, 4))) for _ in range(most))
        return words.folded("\n".join(lines))

    rows = [(item, text(1), text(rng.randint(0, 6))) for item in range(1, 301)]
    # Past what a tsvector holds: a megabyte, and places up to 16,383.
    rows.append((301, "huge", " ".join(f"w{n}" for n in range(150_000)) + " river bank"))
    places = (
        Storage(tmp_path_factory.mktemp("words"), url) for url in (None, postgresql.database())
    )
    with closing(Archive(next(places))) as one, closing(Archive(next(places))) as other:
        for archive in (one, other):
            with archive.writing() as transaction:
                words.index(transaction.connection).add(transaction, rows)
        yield one, other


def answers(archive, query):
    with archive.reading() as connection:
        index, terms = words.index(connection), words.terms(query)
        hits = [set(index.matching(connection, terms, t).split(",")) for t in (False, True)]
        return *hits, index.ranked(connection, terms, list(range(1, 301)), 301)


def test_the_same_hits_in_the_same_order(both):
    rng = random.Random(2)
    queries = [*WORDS, "w149999-river", "w149998-river", "riv", "bank-river", "大東", "", "|"]
    queries += [rng.choice(" -").join(rng.sample(WORDS, 2)) for _ in range(60)]
    with_hits = 0
    for query in queries:
        expected, found = (answers(archive, query) for archive in both)
        assert found == expected, query
        with_hits += bool(expected[2])
    assert with_hits > len(WORDS)
