"""Harvest and serve with an installed oai2lod, which has no checkout to fall back on."""

import runpy
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import requests
from sqlalchemy import create_engine, inspect

import oai2lod
from oai2lod.archive.database import migrate

checkout = Path(sys.argv[1])
assert checkout not in Path(oai2lod.__file__).parents
support = runpy.run_path(str(checkout / "tests/support/upstream.py"))
command = str(Path(sys.executable).with_name("oai2lod"))

with create_engine("sqlite://").begin() as connection:
    migrate(connection)
    assert inspect(connection).has_table("records")

with socket.socket() as listener:
    listener.bind(("127.0.0.1", 0))
    port = listener.getsockname()[1]
client = requests.Session()
client.trust_env = False


def get(path, **params):
    response = client.get(f"http://127.0.0.1:{port}/{path}", params=params, timeout=60)
    response.raise_for_status()
    return response.text


with (
    tempfile.TemporaryDirectory() as folder,
    support["Upstream"](support["synthetic"](30)) as source,
):
    subprocess.run([command, "init", source.url], cwd=folder, check=True)
    subprocess.run([command, "harvest"], cwd=folder, check=True)
    server = subprocess.Popen([command, "serve", "-p", str(port)], cwd=folder)
    try:
        for _ in range(300):
            with suppress(requests.ConnectionError):
                get("health")
                break
            time.sleep(0.1)
        assert "Θεσσαλονίκη" in get("resource/item/oai:upstream.example.org:7")
        assert "setSpec" in get("vocab", output="ttl")
        assert "body" in get("static/site.css")
        assert get("oai", verb="ListRecords", metadataPrefix="oai_dc").count("<record>") == 30
        count = "SELECT (COUNT(*) AS ?n) { ?item a oai2lod:Item }"
        assert get("sparql", query=count, output="csv").split() == ["n", "30"]
    finally:
        server.terminate()
        server.wait()
print("The installed package harvests and serves.")
