import pytest

from oai2lod.web.negotiation import best

OFFERS = ["text/html", "text/turtle", "application/rdf+xml", "application/xml", "text/plain"]


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        (None, "text/html"),
        ("", "text/html"),
        ("*/*", "text/html"),
        ("text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2", "text/html"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("application/rdf+xml, text/html;q=0.2, */*;q=0.1", "application/rdf+xml"),
        ("text/plain, */*", "text/plain"),
        ("TEXT/Turtle; charset=utf-8", "text/turtle"),
        ("text/html;q=0, text/*", "text/turtle"),
        ("text/turtle;q=oops", "text/turtle"),
        ("image/png", None),
    ],
)
def test_real_accept_headers(accept, chosen):
    assert best(accept, OFFERS) == chosen
