"""Staying current: what each run asks for."""

import json
import time
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oai2lod.errors import SourceError
from oai2lod.sources.oai import dates, sweep
from tests.sources.oai.mirror import Mirror
from tests.support.upstream import Reply, Server, Upstream, dc, on_page, synthetic

DAY = 86400


def key(number):
    return f"oai:upstream.example.org:{number}"


@pytest.fixture
def upstream():
    with Upstream(synthetic(25), page_size=10) as upstream:
        yield upstream


def on_verb(verb, reply):
    return lambda request, right: reply if request.verb == verb else right


def later(mirror, upstream, **options):
    """Harvest again, and give the arguments that opened each list of records."""
    upstream.forget_requests()
    mirror.harvest(**options)
    return [query for query in upstream.asked("ListRecords") if "resumptionToken" not in query]


def test_an_incremental_harvest_starts_at_the_servers_clock_at_the_start_of_the_last_run(upstream):
    def aging(_, reply):
        upstream.skew += DAY
        return reply

    upstream.skew, upstream.spoil = -30 * DAY, aging
    mirror = Mirror(upstream.url, overlap="2h").harvest()
    upstream.put(key(3), dc(title="Edited"))
    upstream.delete(key(4))
    (query,) = later(mirror, upstream)
    assert dates.to_seconds(query["from"]) == pytest.approx(time.time() - 30 * DAY - 7200, abs=600)
    assert mirror.matches(upstream) and not mirror.was_complete
    assert [request.verb for request in upstream.requests] == [
        "Identify",
        "ListRecords",
        "ListSets",
    ]


def test_local_time_passed_off_as_utc_hides_no_change(upstream):
    upstream.skew = 9 * 3600
    mirror = Mirror(upstream.url).harvest()
    upstream.put(key(3), dc(title="Edited"), datestamp=dates.from_seconds(time.time()))
    assert mirror.harvest().matches(upstream)


def test_an_unreadable_response_date_is_replaced_by_the_http_date(upstream):
    upstream.spoil = lambda _, r: replace(
        r.replace(b"<responseDate>", b"<responseDate>at "),
        headers={"Date": "Sat, 01 Jan 2022 12:00:00 GMT"},
    )
    mirror = Mirror(upstream.url).harvest()
    assert later(mirror, upstream)[0]["from"] == "2022-01-01T11:00:00Z"


def test_a_clock_that_was_set_back_hides_no_change(upstream):
    upstream.skew = 400 * DAY
    mirror = Mirror(upstream.url).harvest()
    upstream.skew = 0
    upstream.put(key(3), dc(title="Edited"))
    assert mirror.harvest().matches(upstream)


@pytest.mark.parametrize("identify", ["true", "false", "broken"])
def test_dates_are_sent_in_the_granularity_that_the_server_accepts(upstream, identify):
    upstream.days = True
    mirror = Mirror(upstream.url).harvest()
    upstream.put(key(3), dc(title="Edited"))
    upstream.spoil = {
        "true": None,
        "false": lambda _, r: replace(r, body=r.body.replace(b"-DD<", b"-DDThh:mm:ssZ<")),
        "broken": on_verb("Identify", Reply(b"", 500)),
    }[identify]
    lengths = [len(query["from"]) for query in later(mirror, upstream)]
    assert lengths == ([20, 10] if identify == "false" else [10])
    assert mirror.matches(upstream)


def test_a_server_that_was_empty_at_first_is_asked_for_everything_again(upstream):
    items, upstream.items = upstream.items, {}
    mirror = Mirror(upstream.url).harvest()
    upstream.items = items
    assert mirror.harvest().matches(upstream)


def test_a_server_that_takes_no_dates_is_harvested_in_full(upstream):
    mirror = Mirror(upstream.url).harvest()
    upstream.put(key(3), dc(title="Edited"))
    upstream.spoil = lambda q, r: upstream.error("badArgument") if "from" in q.query else r
    assert mirror.harvest().matches(upstream)


@pytest.mark.parametrize("status", [400, 404, 422])
def test_no_records_match_is_understood_under_a_4xx_status(upstream, status):
    mirror = Mirror(upstream.url).harvest()
    upstream.spoil = on_page(lambda reply: replace(reply, status=status), 0)
    assert len(later(mirror, upstream)) == 1 and mirror.matches(upstream)


def test_a_full_harvest_sends_no_from_and_finds_silent_deletions(upstream):
    mirror = Mirror(upstream.url).harvest()
    upstream.remove(key(3))
    assert later(mirror, upstream, full=True) == [
        {"verb": "ListRecords", "metadataPrefix": "oai_dc"}
    ]
    assert mirror.matches(upstream) and not upstream.asked("ListIdentifiers")


@pytest.mark.parametrize(
    ("policy", "chosen", "days", "swept"),
    [
        ("no", {}, 6, False),
        ("no", {}, 8, True),
        ("transient", {}, 8, True),
        ("persistent", {}, 8, False),
        ("persistent", {"sets": "shelf"}, 8, True),
        ("persistent", {"sweep": "1d"}, 2, True),
        ("no", {"sweep": "never"}, 999, False),
    ],
)
def test_a_sweep_comes_when_it_is_due(upstream, policy, chosen, days, swept):
    upstream.deleted_record = policy
    mirror = Mirror(upstream.url, **chosen).harvest()
    mirror.state["formats"]["oai_dc"]["swept"] -= days * DAY
    upstream.remove(key(3))
    assert mirror.harvest().matches(upstream) == swept
    assert len(upstream.asked("ListIdentifiers")) == 3 * swept
    assert not mirror.harvest().was_complete


@pytest.mark.parametrize("answer", ["badVerb", "noRecordsMatch", 501])
def test_a_sweep_lists_the_records_if_it_cannot_list_the_identifiers(upstream, answer):
    mirror = Mirror(upstream.url, sweep="0s").harvest()
    upstream.remove(key(3))
    reply = Reply(b"", answer) if answer == 501 else upstream.error(answer)
    upstream.spoil = on_verb("ListIdentifiers", reply)
    assert mirror.harvest().matches(upstream)


@pytest.mark.parametrize(("most", "single"), [(5, 2), (1, 0)])
def test_a_sweep_fetches_backdated_records(upstream, monkeypatch, most, single):
    monkeypatch.setattr(sweep, "MAX_SINGLE", most)
    mirror = Mirror(upstream.url, sweep="0s").harvest()
    for name in "ab":
        upstream.put(name, dc(title="Old"), datestamp="2001-01-01T00:00:00Z")
    assert mirror.harvest().matches(upstream)
    assert len(upstream.asked("GetRecord")) == single


def test_several_sets_are_one_selection_and_a_record_that_leaves_it_goes(upstream):
    mirror = Mirror(upstream.url, sets=["shelf:1", "shelf:2"], sweep="0s").harvest()
    assert set(mirror.payloads()) == {key(n) for n in range(25) if n % 5 in (1, 2)}
    upstream.put(key(1), sets=["shelf:2"])
    upstream.put(key(2), sets=["shelf:3"])
    assert len(mirror.harvest().payloads()) == 9 and key(2) not in mirror.payloads()


def test_a_set_that_the_server_does_not_know_is_an_error_and_deletes_nothing(upstream):
    mirror = Mirror(upstream.url).harvest()
    mirror.settings["sets"] = ["shelf:1", "shelf2"]
    for _ in range(2):
        with pytest.raises(SourceError, match='no set "shelf2"; did you mean "shelf:2"'):
            mirror.harvest()
    assert mirror.matches(upstream)


def test_dates_select_records_but_never_delete_what_they_hide(upstream):
    mirror = Mirror(upstream.url, **{"from": "2021-03-01", "until": "2021-04-04"})
    (query,) = later(mirror, upstream)
    assert (query["from"], query["until"]) == ("2021-03-01T00:00:00Z", "2021-04-04T23:59:59Z")
    assert set(mirror.payloads()) == {key(2), key(3), key(14)}
    assert later(mirror, upstream) == []
    upstream.put(key(2))
    upstream.remove(key(3))
    assert set(mirror.harvest(full=True).payloads()) == {key(2), key(14)}


def test_a_changed_selection_reuses_no_state(upstream):
    mirror = Mirror(upstream.url, sets="shelf:1").harvest()
    for change in ({"sets": []}, {"url": upstream.url + "?v=2"}, {"until": "2999-01-01"}):
        mirror.settings |= change
        assert "from" not in later(mirror, upstream)[0]
        assert mirror.matches(upstream)


def test_each_format_has_its_own_state_and_an_unknown_one_holds_up_no_other(upstream):
    upstream.put(key(1), b"<mods/>", format="mods", datestamp="2001-01-01T00:00:00Z")
    mirror = Mirror(upstream.url, formats=["mod", "oai_dc"])
    with pytest.raises(SourceError, match='no format "mod"; did you mean "mods"'):
        mirror.harvest()
    mirror.settings["formats"] = ["mods", "oai_dc"]
    assert ["from" in query for query in later(mirror, upstream)] == [False, True]
    assert mirror.matches(upstream) and mirror.payloads("mods") == {key(1): b"<mods/>"}


def test_sets_are_paged_and_can_be_done_without(upstream):
    upstream.page_size, upstream.set_names = 2, {"shelf:1": "Maps & plans"}
    sets = Mirror(upstream.url).harvest().sets
    assert len(sets) == 5 and sets["shelf:1"].name == "Maps & plans"
    upstream.spoil = on_verb("ListSets", Reply(b"", 500))
    mirror = Mirror(upstream.url).harvest()
    assert mirror.matches(upstream) and mirror.noted("ListSets failed") == 1


def test_an_interrupted_harvest_goes_on_from_its_last_page_and_catches_up(upstream):
    mirror = Mirror(upstream.url).harvest(crash_after=3)
    assert len(mirror.payloads()) == 20
    upstream.put(key(0), dc(title="Edited"))
    upstream.remove(key(1))
    assert ["from" in query for query in later(mirror, upstream)] == [True]
    assert upstream.requests[0].page == 2
    assert mirror.matches(upstream)


@pytest.mark.parametrize("sized", [True, False])
def test_a_removal_while_an_incremental_harvest_is_interrupted_hides_no_edit(upstream, sized):
    upstream.announces_size, upstream.skew = sized, -DAY
    mirror = Mirror(upstream.url, overlap="0s").harvest()
    for number in range(25):
        upstream.put(key(number), dc(title="Edited"))
    upstream.skew = 0
    mirror.harvest(crash_after=3)
    upstream.remove(key(1))
    assert mirror.harvest().payloads()[key(20)] == dc(title="Edited")


@pytest.mark.parametrize("refusal", [200, 400, 500])
def test_a_checkpoint_that_has_expired_starts_the_list_again(upstream, refusal):
    mirror = Mirror(upstream.url).harvest(crash_after=3)
    mirror.state = json.loads(json.dumps(mirror.state).replace("offset=20", "stale"))
    upstream.spoil = lambda q, r: r if q.page is not None or refusal == 200 else Reply(b"", refusal)
    assert mirror.harvest().matches(upstream) and mirror.was_complete


@pytest.mark.parametrize("batches", range(1, 9))
def test_a_full_harvest_that_is_killed_is_finished_by_an_ordinary_one(upstream, batches):
    upstream.page_size = 2
    mirror = Mirror(upstream.url, sets=["shelf:1", "shelf:2"]).harvest()
    upstream.remove(key(1))
    upstream.put(key(22), dc(title="Quiet edit"), datestamp="2001-01-01T00:00:00Z")
    payloads = mirror.harvest(full=True, crash_after=batches).harvest().payloads()
    assert key(1) not in payloads and payloads[key(22)] == dc(title="Quiet edit")


def test_a_request_to_stay_away_ends_the_run_whichever_verb_gets_it(upstream):
    upstream.spoil = on_verb("ListSets", Reply(b"", 503, {"Retry-After": "7200"}))
    with pytest.raises(SourceError) as raised:
        Mirror(upstream.url).harvest()
    assert raised.value.retry_at and upstream.requests[-1].verb == "ListSets"


def test_a_redirect_that_loses_the_query_is_followed_with_it(upstream):
    with Server(lambda _: Reply(b"", 301, {"Location": upstream.url})) as old:
        assert Mirror(old.url).harvest().matches(upstream)
    assert len(old.requests) == 1


def test_a_web_page_at_the_very_first_request_fails_without_a_long_wait():
    page = Reply(b"<html><title>Library home</title></html>")
    with Server(lambda _: page) as server, pytest.raises(SourceError, match=r"Library home.*`url`"):
        Mirror(server.url, retry_wait="1m").harvest()
    assert len(server.requests) == 1


def test_no_secret_reaches_the_state_the_notes_or_an_origin(upstream):
    upstream.spoil = lambda q, r: replace(r, body=f"Notice: {q.path}\n".encode() + r.body)
    url = upstream.url.replace("//", "//ali:sesame@") + "?site=main&apikey=ruby"
    mirror = Mirror(url).harvest()
    assert all(
        request.path.startswith("/oai?site=main&apikey=ruby&") for request in upstream.requests
    )
    assert mirror.natives["oai_dc", key(0)].origin.startswith(f"{upstream.url}?site=main&verb=")
    everything = repr((mirror.state, mirror.notes, mirror.natives))
    assert "sesame" not in everything and "ruby" not in everything


numbers = st.integers(0, 11)
events = st.one_of(
    st.tuples(st.sampled_from(["edit", "move", "delete", "crash", "crash a full one"]), numbers),
    st.just(("harvest", 0)),
)


@settings(max_examples=25)
@given(st.lists(events, min_size=3, max_size=12), st.booleans(), st.booleans())
def test_after_any_changes_and_crashes_one_harvest_makes_the_copy_true(history, tombstones, sized):
    policy = "persistent" if tombstones else "no"
    with Upstream(synthetic(9), page_size=3, deleted_record=policy) as upstream:
        upstream.announces_size, upstream.skew = sized, -DAY
        mirror = Mirror(upstream.url, overlap="0s", sweep="never" if tombstones else "0s")
        for step, (event, number) in enumerate(history):
            upstream.skew += 60
            # Servers that sort by datestamp move an edited record to the end.
            if event == "move":
                upstream.items.pop(key(number), None)
            if event in ("edit", "move"):
                upstream.put(key(number), dc(title=f"Version {step}"))
            elif event == "delete" and key(number) in upstream.live():
                upstream.delete(key(number))
            elif event == "harvest":
                assert mirror.harvest().matches(upstream)
            elif event.startswith("crash"):
                mirror.harvest(full="full" in event, crash_after=number % 6)
        upstream.skew += 60
        assert mirror.harvest().matches(upstream)
