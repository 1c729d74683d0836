"""A config of the OAI2LOD Server of 2008, turned into ours. No server is asked anything."""

from itertools import count
from pathlib import Path
from urllib.parse import urlsplit

from oai2lod.cli import old_config
from oai2lod.cli.old_config import Described
from oai2lod.cli.old_links import link_table
from oai2lod.cli.spelling import assignments, comment, objection, path_from, quoted, source_name
from oai2lod.config.server import ServerSettings
from oai2lod.errors import ConfigError
from oai2lod.sources.oai.settings import OaiSettings
from oai2lod.xslt import Stylesheet

_LOCAL = ("localhost", "127.0.0.1", "::1")


def converted(path: Path, folder: Path) -> tuple[str, list[str]]:
    """A config for `folder`, and what is not carried over. Raises ConfigError."""
    move = _Move(path, folder)
    tables = [['data_dir = "data"'], move.server(), *move.sources(), *move.links()]
    move.note_the_rest()
    head = [comment(f"Converted from {path.name}. Paths are relative to this file.")]
    if move.left:
        head += ["# Not carried over:", *(comment(f"- {each}", 600) for each in move.left)]
    return "\n\n".join("\n".join(lines) for lines in (head, *tables)) + "\n", move.left


class _Move:
    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path, folder
        self.described = old_config.read(path)
        self.left: list[str] = []
        self.names: list[str] = []
        self.base = ""

    def _all(self, kind: str) -> list[Described]:
        """By class, as that server found them, whether or not anything points to them."""
        return [each for each in self.described.values() if kind in each.kinds]

    def server(self) -> list[str]:
        old, *_ = self._all("Server") or [Described("")]
        old.take_all("publishes")
        old.take_all("linkedWith")
        table: dict[str, object] = {"name": old.take("rdfs:label") or "OAI2LOD Server"}
        for key, setting in (("port", "port"), ("baseURI", "base_url")):
            if value := old.take(key):
                if reason := objection(ServerSettings, {setting: value}):
                    self.left.append(f"{key}: {reason}")
                else:
                    table[setting] = getattr(
                        ServerSettings.model_validate({setting: value}), setting
                    )
        port = table.get("port", 2020)
        usual = "http://localhost/" if port == 80 else f"http://localhost:{port}/"
        self.base = str(table.setdefault("base_url", usual))
        lines = ["[server]", *assignments(table)]
        if urlsplit(self.base).hostname not in _LOCAL:
            self.left.append("listening to other machines: set `host`, unless a proxy is in front")
            lines.append('# host = "0.0.0.0"')
        return [*lines, '# admin_email = "metadata@example.org"']

    def sources(self) -> list[list[str]]:
        if not self._all("OAIServer"):
            raise ConfigError(
                f"{self.path} is no config of the OAI2LOD Server: nothing in it has the class "
                f"<{old_config.NAMESPACE}OAIServer>"
            )
        return [self._source(old) for old in self._all("OAIServer")]

    def _source(self, old: Described) -> list[str]:
        url = old.take("serverURL")
        if reason := objection(OaiSettings, {"url": url}) if url else "it is missing":
            raise ConfigError(f"{self.path}: the serverURL of {old.name}: {reason}")
        stem = source_name(url)
        names = (f"{stem}-{n}" if n > 1 else stem for n in count(1))
        self.names.append(next(name for name in names if name not in self.names))
        prefix = old.take("metadataPrefix") or "oai_dc"
        table: dict[str, object] = {"type": "oai", "url": url, "formats": [prefix], "every": "1d"}
        lines = [f"[sources.{self.names[-1]}]", *assignments(table)]
        if label := old.take("rdfs:label"):
            lines.append(f"name = {quoted(label)}")
        if written := old.take("styleSheet"):
            lines.append(self._stylesheet(written))
        # To that server, -1 meant all.
        if (most := old.take("maxRecords")) not in ("", "-1"):
            if reason := objection(OaiSettings, {"url": url, "max_records": most}):
                self.left.append(f"maxRecords {most}, so all records are harvested: {reason}")
            else:
                lines += ["# Remove this to harvest all records, and after that only changes."]
                lines += [f"max_records = {int(float(most))}"]
        return lines

    def _stylesheet(self, written: str) -> str:
        """It was found by the class path: `etc` or `build`, in the server's folder."""
        here, name = self.path.resolve().parent, written.replace("\\", "/").lstrip("/")
        roots = (here, *here.parents[:2], Path.cwd())
        places = [root / below / name for root in roots for below in ("", "etc", "build")]
        places.append(here / Path(name).name)
        found = next((place for place in places if place.is_file()), None)
        line = f"stylesheet = {quoted(path_from(self.folder, found) if found else name)}"
        try:
            if found is None:
                raise ValueError(f"{written} is neither beside {self.path.name} nor in etc/")
            Stylesheet.load(found).check()
        except ValueError as error:
            self.left.append(
                "styleSheet, so a built-in mapping is used, whose properties may be others than "
                f"your queries and linking rules name: {error}"
            )
            return comment(line)
        return line

    def links(self) -> list[list[str]]:
        """That server applied each rule by itself, while the rules of one table must all hold."""
        tables = []
        for endpoint in self._all("LinkedSPARQLEndpoint"):
            url = endpoint.take("sparqlService")
            if endpoint.take("maxResults"):
                self.left.append(f"maxResults of {endpoint.name}: pages are sized automatically")
            for iri in endpoint.take_all("linkingRule"):
                if iri not in self.described:
                    self.left.append(f"a linkingRule of {endpoint.name}: the file lacks it")
                    continue
                rule = self.described[iri]
                try:
                    tables += [link_table(rule, name, url, self.base) for name in self.names]
                except ValueError as error:
                    self.left.append(f"the linking rule {rule.name}: {error}")
        return tables

    def note_the_rest(self) -> None:
        for each in self.described.values():
            if unread := each.unread():
                self.left.append(f"{', '.join(unread)} of {each.name}: nothing uses this")
