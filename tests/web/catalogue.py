"""A small site under a path prefix with all that pages can show, hostile text included."""

import csv

from lxml import etree

from tests.support.site import Site

XHTML = {"h": "http://www.w3.org/1999/xhtml"}
HOSTILE = "</script><img src=x onerror=alert(1)> ]]> \"'&\r\nSet-Cookie: x=1"
_TEXTS = ("title", "creator", "subject", "type", "language", "date", "description", "publisher")
_LINKS = {"page": "edm:isShownAt", "file": "edm:isShownBy", "picture": "edm:object"}
_COLUMNS = ("id", *_TEXTS, "rights", "place", "x", "y", *_LINKS)

ROWS = [
    {
        "id": "faust",
        "title": "Faust: eine Tragödie",
        "creator": "Goethe, Johann Wolfgang von|Delacroix, Eugène",
        "subject": "Drama|Devils",
        "type": "Book",
        "language": "ger",
        "date": "2016-03-01T10:00:00Z|1828",
        "description": "Plates. " * 60 + "With a pact signed in blood.",
        "rights": "CC BY 4.0",
        "page": "https://library.example.org/faust",
        "file": "https://library.example.org/Tragödie.pdf",
        "picture": "https://library.example.org/faust.jpg",
    },
    {
        "id": "werther",
        "title": "Die Leiden des jungen Werthers",
        "creator": "GOETHE, Johann Wolfgang von.",
        "type": "info:eu-repo/semantics/book",
        "language": "de_DE",
        "date": "[1774?]",
        "description": "By the author of Faust.",
    },
    {"id": "nights", "title": "أَلْف لَيْلَة وَلَيْلَة", "language": "Arabic", "date": "1200 BC"},
    {"id": "tale", "title": "源氏物語の研究", "description": "Οδός, Ёлка, हिन्दी, Łódź"},
    {"id": "museum", "title": "Folk museum", "place": "Bygdøy", "x": "10.6850", "y": "59.9070"},
    {"id": "church", "title": "Stave church", "place": "Bygdøy", "x": "10.6850", "y": "59.9070"},
    {"id": "fort", "title": "Fortress", "place": "Akershus", "x": "10.7365", "y": "59.9070"},
    {"id": "east", "title": "East of the date line", "x": "-179.99", "y": "-16.8"},
    {"id": "west", "title": "West of the date line", "x": "179.99", "y": "-16.8"},
    *(
        {"id": name, **dict.fromkeys((*_TEXTS, "rights", "place"), HOSTILE), "x": "1", "y": "1"}
        | dict.fromkeys(_LINKS, link)
        for name, link in [("hostile", "javascript:alert(1)"), ("odd", 'http://x.org/a">;b,<c')]
    ),
    *(
        {"id": f"view{n}", "title": f"View {'of the old ' * (n % 7)}harbour", "type": "Image"}
        | {"subject": f"Harbours|Pier {n % 9}", "date": str(1900 + n)}
        for n in range(30)
    ),
]
LIVE = len(ROWS) + 1


def write(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, _COLUMNS)
        writer.writeheader()
        writer.writerows(rows)


def source(name, more=""):
    fields = [f'"dc:{column}" = {{ from = "{column}", split = "|" }}' for column in _TEXTS]
    fields += [f'"{field}" = "{column}"' for column, field in _LINKS.items()]
    fields += ['"dc:rights" = "rights"', 'x = "x"', 'y = "y"', 'place = "place"']
    return (
        f'[sources.{name}]\ntype = "csv"\npath = "{name}.csv"\nid = "id"\n'
        f"fields = {{ {', '.join(fields)} }}\n{more}\n"
    )


def harvested(folder):
    site = Site(folder, "")
    site.base += "lod/"
    steps = 'steps = [{ do = "locate", x = "x", y = "y", label = "place" }, { do = "share" }]'
    site.configure(
        f'[server]\nbase_url = "{site.base}"\nrepository_id = "t.example"\noai_page_size = 25\n'
        + source("town", f'name = "Town Library"\n{steps}')
        + source("union", 'name = "Union Catalogue"')
        + '[sets.old]\nname = "Old things"\nwhere = { field = "dc:type", matches = "[Bb]ook" }\n'
        + '[[links]]\nsource = "town"\ntarget = "union"\n'
        + 'rules = [{ source = "dc:title", metric = "exact" }]\n'
    )
    write(folder / "town.csv", ROWS)
    write(folder / "union.csv", [{"id": "1", "title": ROWS[0]["title"]}])
    site.harvest()
    return site


def item(name, view="page"):
    return f"{view}/item/oai:t.example:town/{name}"


def page(web, path, status=200, **params):
    """Parsed as XML, which shows that it is well-formed."""
    response = web.get(path, "text/html", **params)
    assert response.status_code == status
    return etree.fromstring(response.content)


def find(root, path):
    return root.xpath(path, namespaces=XHTML)


def words_of(element):
    return " ".join("".join(element.itertext()).split())
