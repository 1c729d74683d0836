"""An item's history in PREMIS 3, as XML and as RDF."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import quote

from oai2lod import iris
from oai2lod.archive import events
from oai2lod.formats import rdf
from oai2lod.jobs.preservation import history
from oai2lod.jobs.preservation.history import Plain
from oai2lod.namespaces import PREFIXES, XSI
from oai2lod.record import Fields, Value
from oai2lod.text import xml_safe, xml_text

NAMESPACE = "http://www.loc.gov/premis/v3"
_SCHEMA = "https://www.loc.gov/standards/premis/v3/premis-v3-0.xsd"
_TERMS = "http://id.loc.gov/vocabulary/preservation/"
# The Library of Congress's name and code for each of our types of event.
_TYPES = {
    history.INGESTION: ("ingestion", "ing"),
    history.MAPPING: ("normalization", "nor"),
    history.CURATION: ("metadata modification", "mem"),
    history.DELETION: ("deaccession", "dea"),
    history.ROLLBACK: ("recovery", "rec"),
    events.VALIDATION: ("validation", "val"),
    events.PRUNING: ("deletion", "del"),
}
_OTHER = _TYPES[history.CURATION]
_OUTCOMES = {events.SUCCESS: "suc", events.FAIL: "fai"}
_SOURCE, _OUTCOME = "source", "outcome"


class _File(NamedTuple):
    name: str
    format: str
    sha256: str | None = None
    size: int | None = None


class _Agent(NamedTuple):
    name: str
    is_person: bool

    @property
    def role(self) -> str:
        return "implementer" if self.is_person else "executing program"

    @property
    def fragment(self) -> str:
        kind = "user" if self.is_person else "software"
        return f"{kind}-{quote(self.name, safe='', errors='replace')}"


@dataclass
class _Event:
    told: Plain
    agents: list[_Agent]
    # The names of files, each with its role.
    files: list[tuple[str, str]] = field(default_factory=list)


def _files(told: Plain) -> dict[str, _File]:
    files = []
    for version in told["versions"]:
        for each in version["natives"]:
            if not each["deleted"]:
                name = f"native-{each['number']}"
                files.append(_File(name, "application/xml", each["sha256"], each["size"]))
            if each["xslt"]:
                files.append(_File(f"xslt-{each['xslt']}", "application/xslt+xml", each["xslt"]))
        if version["state"] == "published":
            files.append(_File(f"version-{version['number']}", "oai2lod record", version["sha256"]))
        if version["recipe"] and version["state"] != "deleted":
            files.append(_File(f"recipe-{version['recipe']}", "oai2lod recipe"))
    return {file.name: file for file in files}


def _events(told: Plain, files: dict[str, _File]) -> Iterator[_Event]:
    # The native records that each version was made from.
    current: dict[str, Plain] = {}
    natives = {}
    for version in told["versions"]:
        current = current | {each["format"]: each for each in version["natives"]}
        natives[version["number"]] = list(current.values())
    for each in told["events"]:
        version = told["versions"][each["version"] - 1] if each["version"] else {}
        agents = [_Agent(f"oai2lod {version.get('release', '')}".strip(), False)]
        agents += [_Agent(each["user"], True)] if each["user"] else []
        related = []
        if each["native"]:
            related.append((f"native-{each['native']}", _OUTCOME))
            used = [n["xslt"] for n in version["natives"] if n["number"] == each["native"]]
            related.append((f"xslt-{used[0]}", _SOURCE))
        elif each["type"] == history.ROLLBACK:
            related.append((f"version-{version['restores']}", _SOURCE))
            related += [(f"native-{n['number']}", _OUTCOME) for n in version["natives"]]
        elif each["type"] == history.MAPPING:
            related += [(f"native-{n['number']}", _SOURCE) for n in natives[each["version"]]]
        if each["type"] in (history.MAPPING, history.CURATION) and version:
            related.append((f"recipe-{version['recipe']}", _SOURCE))
        if version and not each["native"]:
            related.append((f"version-{version['number']}", _OUTCOME))
        yield _Event(each, agents, [(name, role) for name, role in related if name in files])


def _detail(event: Plain) -> str:
    run = f", run {event['run']}" if event["run"] else ""
    return f"{event['type']}{run}: {event['detail']}"


def _tag(name: str, *parts: Any) -> str:
    """Parts are markup."""
    return f"<{name}>{''.join(map(str, parts))}</{name}>"


def _identifier(name: str, iri: str, *rest: str) -> str:
    return _tag(name, _tag(f"{name}Type", "URI"), _tag(f"{name}Value", xml_text(iri)), *rest)


def _file_xml(file: _File, item: str) -> str:
    fixity = _tag("messageDigestAlgorithm", "SHA-256") + _tag("messageDigest", file.sha256)
    characteristics = _tag(
        "objectCharacteristics",
        _tag("fixity", fixity) if file.sha256 else "",
        _tag("size", file.size) if file.size else "",
        _tag("format", _tag("formatDesignation", _tag("formatName", file.format))),
    )
    relationship = _tag(
        "relationship",
        _tag("relationshipType", "structural"),
        _tag("relationshipSubType", "is included in"),
        _identifier("relatedObjectIdentifier", item),
    )
    identifier = _identifier("objectIdentifier", f"{item}#{xml_safe(file.name)}")
    return f'<object xsi:type="file">{identifier}{characteristics}{relationship}</object>'


def _event_xml(event: _Event, item: str) -> str:
    told = event.told
    name, code = _TYPES.get(told["type"], _OTHER)
    return _tag(
        "event",
        _identifier("eventIdentifier", f"{item}#event-{told['id']}"),
        f'<eventType valueURI="{_TERMS}eventType/{code}">{name}</eventType>',
        _tag("eventDateTime", told["time"]),
        _tag("eventDetailInformation", _tag("eventDetail", xml_text(_detail(told)))),
        _tag("eventOutcomeInformation", _tag("eventOutcome", xml_text(told["outcome"]))),
        *(
            _identifier(
                "linkingAgentIdentifier",
                f"{item}#{agent.fragment}",
                _tag("linkingAgentRole", agent.role),
            )
            for agent in event.agents
        ),
        _identifier("linkingObjectIdentifier", item),
        *(
            _identifier(
                "linkingObjectIdentifier", f"{item}#{name}", _tag("linkingObjectRole", role)
            )
            for name, role in event.files
        ),
    )


def xml(told: Plain, base: str) -> bytes:
    """`told` is from `history.of`."""
    item, files = base + iris.item_iri(told["identifier"]), _files(told)
    happened = list(_events(told, files))
    own = _tag("objectIdentifierType", "OAI") + _tag(
        "objectIdentifierValue", xml_text(told["identifier"])
    )
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<premis xmlns="{NAMESPACE}" xmlns:xsi="{XSI}"'
        f' xsi:schemaLocation="{NAMESPACE} {_SCHEMA}" version="3.0">',
        f'<object xsi:type="intellectualEntity">{_identifier("objectIdentifier", item)}'
        f"{_tag('objectIdentifier', own)}</object>",
        *(_file_xml(file, item) for file in files.values()),
        *(_event_xml(event, item) for event in happened),
        *(
            _tag(
                "agent",
                _identifier("agentIdentifier", f"{item}#{agent.fragment}"),
                _tag("agentName", xml_text(agent.name)),
                _tag("agentType", "person" if agent.is_person else "software"),
            )
            for agent in dict.fromkeys(agent for event in happened for agent in event.agents)
        ),
        "</premis>\n",
    ]
    return "\n".join(lines).encode()


def _types(*names: str) -> Fields:
    return {"rdf:type": [Value.iri(n if "/" in n else PREFIXES["premis"] + n) for n in names]}


def _links(*fragments: str) -> list[Value]:
    return [Value.iri(f"#{fragment}") for fragment in fragments]


def ntriples(told: Plain, base: str) -> str:
    """In the PREMIS 3 ontology, which builds on PROV. `told` is from `history.of`."""
    item, files, xsd = base + iris.item_iri(told["identifier"]), _files(told), PREFIXES["xsd"]
    nodes = {"": _types("IntellectualEntity") | {"dcterms:hasPart": _links(*files)}}
    for file in files.values():
        node = nodes[f"#{file.name}"] = _types("File") | {"dc:format": [Value(file.format)]}
        if file.size:
            node["premis:size"] = [Value(str(file.size), "", f"{xsd}integer")]
        if file.sha256:
            node["premis:fixity"] = _links(f"{file.name}-fixity")
            kinds = _types("Fixity", f"{_TERMS}cryptographicHashFunctions/sha256")
            nodes[f"#{file.name}-fixity"] = kinds | {"rdf:value": [Value(file.sha256)]}
    for event in _events(told, files):
        each = event.told
        kind = f"{_TERMS}eventType/{_TYPES.get(each['type'], _OTHER)[1]}"
        outcome = f"{_TERMS}eventOutcome/{_OUTCOMES.get(each['outcome'], 'war')}"
        sources = [name for name, role in event.files if role == _SOURCE]
        nodes[f"#event-{each['id']}"] = _types("Event", kind) | {
            "prov:endedAtTime": [Value(each["time"], "", f"{xsd}dateTime")],
            "premis:note": [Value(xml_safe(_detail(each)))],
            "premis:outcome": [Value.iri(outcome)],
            "prov:wasAssociatedWith": _links(*(agent.fragment for agent in event.agents)),
            "prov:used": [Value.iri(item), *_links(*sources)],
            "prov:generated": _links(*(name for name, role in event.files if role == _OUTCOME)),
        }
        for agent in event.agents:
            kinds = _types("Person" if agent.is_person else "SoftwareAgent")
            nodes[f"#{agent.fragment}"] = kinds | {"rdfs:label": [Value(xml_safe(agent.name))]}
    return "".join(rdf.describe(item + name, node, base, item) for name, node in nodes.items())
