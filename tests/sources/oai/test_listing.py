"""Paging faults, and whether a list is believed to be whole."""

import itertools
import re
from dataclasses import replace
from urllib.parse import quote

import pytest

from oai2lod.errors import SourceError
from oai2lod.sources.oai import listing
from tests.sources.oai.mirror import Mirror
from tests.support.upstream import Reply, Upstream, on_page, synthetic

TOKEN = re.compile(rb"(<resumptionToken[^>]*>)([^<]*)")
WEB_PAGE = Reply(b"<!DOCTYPE html><html><title>Back soon</title></html>")


@pytest.fixture
def upstream():
    with Upstream(synthetic(25), page_size=10) as upstream:
        yield upstream


def with_token(reply, token):
    return replace(reply, body=TOKEN.sub(lambda found: found[1] + token, reply.body))


def empty(upstream, token):
    return upstream.envelope(
        f"<ListRecords><resumptionToken>{token}</resumptionToken></ListRecords>"
    )


def through(upstream, incoming, outgoing):
    """Make the server spell its tokens otherwise."""
    answer = upstream.answer

    def translating(request):
        if request.verb != "ListRecords":
            return answer(request)
        if "resumptionToken" in request.query:
            request.query = {"verb": request.verb} | incoming(request.query)
        reply = answer(request)
        token = TOKEN.search(reply.body)
        return with_token(reply, outgoing(token[2])) if token and token[2] else reply

    upstream.answer = translating


def test_a_healthy_list_takes_no_more_requests_than_it_has_pages(upstream):
    mirror = Mirror(upstream.url).harvest()
    assert mirror.matches(upstream) and mirror.was_complete and not mirror.notes.kinds
    assert sorted(request.verb for request in upstream.requests) == ["ListRecords"] * 3 + [
        "ListSets"
    ]


def test_blank_and_padded_tokens_are_trimmed(upstream):
    upstream.spoil = lambda _, r: replace(r, body=TOKEN.sub(rb"\1\n  \2\t\n", r.body))
    assert Mirror(upstream.url).harvest().matches(upstream)
    assert len(upstream.asked("ListRecords")) == 3


def test_a_token_goes_back_in_the_spelling_that_the_server_accepts():
    def bare(query):
        return {"resumptionToken": query["resumptionToken"].strip()}

    refused = {"resumptionToken": "x"}
    for incoming, outgoing in [
        (lambda q: bare(q) if q["resumptionToken"][-1] == " " else refused, lambda t: t + b" "),
        (bare, lambda token: quote(token.replace(b"&amp;", b"&")).encode()),
        (lambda q: bare(q) if "metadataPrefix" in q else q | {"metadataPrefix": ""}, bytes),
    ]:
        with Upstream(synthetic(45), page_size=10) as upstream:
            through(upstream, incoming, outgoing)
            assert Mirror(upstream.url).harvest().matches(upstream)
            assert len(upstream.asked("ListRecords")) == 5 + 2


@pytest.mark.parametrize("code", ["badResumptionToken", "badArgument", "noRecordsMatch", "oops"])
@pytest.mark.parametrize(("times", "status"), [(1, 200), (2, 200), (2, 400), (1, 500)])
def test_a_token_that_is_refused_for_a_while_loses_nothing(upstream, code, times, status):
    upstream.spoil = on_page(lambda _: replace(upstream.error(code), status=status), 2, times)
    mirror = Mirror(upstream.url).harvest()
    assert mirror.matches(upstream) and mirror.was_complete


def test_one_token_for_ever_is_no_loop_while_the_content_moves_on(upstream):
    cursor = []
    through(upstream, lambda _: {"resumptionToken": cursor.pop()}, constant(cursor))
    upstream.page_size = 3
    assert Mirror(upstream.url).harvest().matches(upstream)


def constant(cursor):
    return lambda token: cursor.append(token.decode().replace("&amp;", "&")) or b"next"


def test_a_page_lost_behind_a_constant_token_is_fetched_after_all(upstream):
    cursor = []
    upstream.page_size, upstream.announces_size = 5, False
    upstream.spoil = on_page(lambda reply: replace(reply, status=502), 2, times=1)
    through(upstream, lambda _: {"resumptionToken": cursor.pop()}, constant(cursor))
    assert Mirror(upstream.url).harvest().matches(upstream)


def test_empty_pages_are_passed_through(upstream):
    for size in (True, False):
        upstream.announces_size = size
        upstream.forget_requests()
        upstream.spoil = on_page(
            lambda _: empty(upstream, "offset=10&amp;metadataPrefix=oai_dc"), 1, 40
        )
        mirror = Mirror(upstream.url).harvest()
        assert mirror.matches(upstream) and mirror.was_complete


def same_token(_, reply):
    return with_token(reply, b"offset=10&amp;metadataPrefix=oai_dc")


def fresh_tokens():
    numbers = itertools.count()
    return lambda _, r: with_token(
        r, b"offset=10&amp;metadataPrefix=oai_dc&amp;n=%d" % next(numbers)
    )


def failures(upstream):
    numbers = itertools.count()
    return {
        "same records": same_token,
        "same records over": fresh_tokens(),
        "seems endless": on_page(
            lambda _: empty(upstream, f"offset=10&amp;metadataPrefix=oai_dc&amp;n={next(numbers)}")
        ),
        "20 of the 25": on_page(lambda reply: with_token(reply, b"")),
        "10 of the 25": on_page(lambda _: upstream.error("noRecordsMatch")),
        "ended after 10": on_page(lambda _: upstream.envelope("<ListRecords/>")),
        "refused with badResumptionToken": on_page(lambda _: upstream.error("badResumptionToken")),
        "Back soon": on_page(lambda _: WEB_PAGE),
        "HTTP 403": on_page(lambda _: replace(WEB_PAGE, status=403)),
        "cut off": on_page(lambda reply: replace(reply, body=reply.body[:-99])),
        "is empty": on_page(lambda _: Reply(b"")),
        "neither ListRecords": on_page(lambda _: upstream.envelope("")),
        "connection broke": on_page(lambda _: Reply(reset=True)),
    }


RUNS = ("first", "incremental", "full")
# To a list these are all one thing, a request that failed, so they share out the kinds of run.
FAILED = ("Back soon", "HTTP 403", "cut off", "is empty", "neither ListRecords", "connection broke")


@pytest.mark.parametrize(
    ("message", "run"),
    [
        *itertools.product([message for message in failures(None) if message not in FAILED], RUNS),
        *zip(FAILED, itertools.cycle(RUNS)),
    ],
)
def test_a_list_that_breaks_off_fails_loses_nothing_and_is_made_good(
    upstream, monkeypatch, message, run
):
    monkeypatch.setattr(listing, "MAX_IDLE", 30)
    mirror = Mirror(upstream.url, overlap="0s", retries=1)
    if run != "first":
        mirror.harvest()
    upstream.skew = 60
    for key, item in upstream.items.items():
        upstream.put(key, item.payloads["oai_dc"].replace(b"<dc:title>", b"<dc:title>New "))
    upstream.skew, upstream.spoil = 120, failures(upstream)[message]
    with pytest.raises(SourceError, match=message):
        mirror.harvest(full=run == "full")
    assert len(mirror.payloads()) >= (10 if run == "first" else 25) and not mirror.was_complete
    upstream.spoil = None
    assert mirror.harvest().matches(upstream)


@pytest.mark.parametrize("size", [True, False])
@pytest.mark.parametrize("end", ["noRecordsMatch", "badResumptionToken", "<ListRecords/>"])
def test_a_last_token_may_lead_to_nothing(upstream, end, size):
    def spoil(request, reply):
        if request.query.get("resumptionToken") == "beyond":
            return upstream.envelope(end) if "<" in end else upstream.error(end)
        return with_token(reply, b"beyond") if request.page == 2 else reply

    upstream.spoil, upstream.announces_size = spoil, size
    mirror = Mirror(upstream.url).harvest()
    assert mirror.matches(upstream)
    assert mirror.was_complete == (size or end != "badResumptionToken")


@pytest.mark.parametrize("end", [Reply(b""), Reply(b"", 404), Reply(b"", 500)])
def test_a_failure_after_all_that_was_announced_is_a_warning(upstream, end):
    def spoil(request, reply):
        if request.query.get("resumptionToken") == "beyond":
            return end
        return with_token(reply, b"beyond") if request.page == 2 else reply

    upstream.spoil = spoil
    mirror = Mirror(upstream.url).harvest()
    assert mirror.matches(upstream) and mirror.noted("may be incomplete")
    assert not mirror.was_complete


def test_a_running_total_does_not_make_a_failure_the_end(upstream):
    def spoil(request, reply):
        total = b'"%d"' % (10 * (request.page or 0) + 10)
        return Reply(b"", 500) if request.page == 2 else Reply(reply.body.replace(b'"25"', total))

    upstream.spoil = spoil
    with pytest.raises(SourceError, match="HTTP 500"):
        Mirror(upstream.url).harvest()


def test_a_list_that_goes_round_after_all_that_it_announced_has_ended(upstream):
    upstream.spoil = on_page(lambda r: with_token(r, b"offset=0&amp;metadataPrefix=oai_dc"), 2)
    assert Mirror(upstream.url).harvest().matches(upstream)


@pytest.mark.parametrize(
    ("size", "spoil"),
    [
        (True, lambda reply: re.sub(rb"<(record|header)>.*?</\1>", b"", reply, count=1)),
        (True, lambda reply: reply.replace(b".org:11<", b".org:12<")),
        (False, lambda reply: reply.replace(b"oai:upstream.example.org:11<", b"<")),
        (False, lambda reply: re.sub(rb"<resumptionToken.*Token>", b"<b>Fatal error</b>", reply)),
        (
            False,
            lambda reply: re.sub(rb"<List.*</List\w+>", b'<error code="noRecordsMatch"/>', reply),
        ),
    ],
    ids=["a little short", "an identifier twice", "no identifier", "damaged end", "dead end"],
)
def test_a_list_in_doubt_deletes_nothing(upstream, size, spoil):
    mirror = Mirror(upstream.url).harvest()
    upstream.announces_size = size
    upstream.spoil = on_page(lambda reply: replace(reply, body=spoil(reply.body)))
    mirror.harvest(full=True)
    assert len(mirror.payloads()) == 25 and not mirror.was_complete
    assert mirror.noted("may be incomplete")


def test_a_list_in_doubt_is_asked_for_again_but_only_once(upstream):
    upstream.spoil = lambda _, reply: replace(reply, body=reply.body.replace(b'"25"', b'"26"'))
    mirror = Mirror(upstream.url).harvest()
    for expects_from in (False, True):
        upstream.forget_requests()
        mirror.harvest()
        assert ("from" in upstream.asked("ListRecords")[0]) == expects_from


def test_a_server_that_miscounts_can_be_believed(upstream):
    upstream.spoil = lambda _, reply: replace(reply, body=reply.body.replace(b'"25"', b'"900"'))
    with pytest.raises(SourceError, match="check_list_size = false"):
        Mirror(upstream.url).harvest()
    assert len(upstream.asked("ListRecords")) == 3
    assert Mirror(upstream.url, check_list_size=False).harvest().was_complete


def test_one_identifier_on_every_record_is_no_loop(upstream):
    upstream.page_size = 1
    upstream.spoil = lambda _, r: replace(r, body=re.sub(rb"\.org:\d+", b".org:0", r.body))
    Mirror(upstream.url).harvest()
    assert len(upstream.asked("ListRecords")) == 25


def test_a_whole_page_is_used_though_its_transfer_ended_untidily(upstream):
    upstream.spoil = on_page(lambda r: Reply([r.body], headers={"Content-Length": "999999"}))
    assert Mirror(upstream.url, retries=0).harvest().matches(upstream)
