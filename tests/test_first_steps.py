"""From `serve URL` to a config of one's own."""

from pathlib import Path
from urllib.request import urlopen

import pytest

from oai2lod.cli.starter import config_for_serving
from oai2lod.errors import ConfigError
from tests.support.site import run
from tests.support.upstream import Reply, Server, Upstream, dc


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def url():
    """Of a repository that `serve URL` has harvested."""
    with Upstream() as upstream:
        upstream.put("1", dc(title="One"))
        run("harvest", "-c", config_for_serving(f"{upstream.url}?verb=Identify"))
        yield upstream.url


def test_requests_that_select_nothing_share_the_base_urls_folder():
    requests = ("", "?verb=Identify", "?verb=ListRecords&metadataPrefix=oai_dc")
    paths = {config_for_serving(f"http://127.0.0.1/oai{request}") for request in requests}
    assert len(paths) == 1
    assert config_for_serving("http://127.0.0.1/oai?verb=ListRecords&set=a") not in paths


def test_a_command_without_a_config_names_the_one_that_was_served(url):
    assert str(config_for_serving(url)) in run("status", status=2).err


def test_init_keeps_what_was_harvested_and_the_old_config_is_not_run_again(url):
    assert "is kept" in run("init", url).err
    assert "1 record" in run("status").out
    assert "0 new" in run("harvest").out
    with pytest.raises(ConfigError, match=r"serve -c oai2lod\.toml"):
        config_for_serving(url)


def test_init_leaves_the_data_of_an_edited_config_alone(url):
    path = config_for_serving(url)
    path.write_text(path.read_text("utf-8") + 'steps = [{ do = "clean" }]\n', "utf-8")
    assert str(path) in run("init", url).err
    assert 'data_dir = "data"' in Path("oai2lod.toml").read_text("utf-8")


def test_init_finds_the_repository_behind_a_home_page(url, monkeypatch):
    monkeypatch.setattr("oai2lod.fetch.Client.pause", lambda *_: None)

    def answer(request):
        if request.path.startswith("/dspace/oai/request?"):
            with urlopen(f"{url}?{request.path.partition('?')[2]}") as reply:
                return Reply(reply.read())
        return Reply(b"<html><body>Welcome</body></html>")

    with Server(answer) as server:
        home = server.url.removesuffix("oai") + "dspace/"
        assert f"answers at {home}oai/request" in run("init", f"{home}index.html").err
        assert "1 new" in run("harvest").out
