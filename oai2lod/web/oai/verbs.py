"""The six verbs. Each gives the content of its element, or raises OaiError."""

from collections.abc import Callable
from functools import lru_cache

from oai2lod import iris
from oai2lod.archive import outputs, records, sets
from oai2lod.archive.database import Connection
from oai2lod.archive.outputs import Listed, Selection
from oai2lod.formats import envelope
from oai2lod.formats.oai_dc import OaiDc
from oai2lod.namespaces import OAI, XSI
from oai2lod.record import Record, SetInfo, Value
from oai2lod.text import xml_text
from oai2lod.web.oai.arguments import TOKEN, OaiError, Token, period
from oai2lod.web.site import Site

Arguments = dict[str, str]

_LARGEST_PAGE = 8 * 2**20


def _elements(**texts: str) -> str:
    return "".join(f"<{name}>{xml_text(text)}</{name}>" for name, text in texts.items())


def identify(site: Site, connection: Connection, arguments: Arguments) -> list[bytes]:
    settings = site.settings
    repository = _elements(
        repositoryName=settings.name,
        baseURL=f"{site.base}oai",
        protocolVersion="2.0",
        adminEmail=settings.admin_email or f"admin@{settings.domain}",
        earliestDatestamp=envelope.datestamp(outputs.earliest(connection)),
        deletedRecord="persistent",
        granularity="YYYY-MM-DDThh:mm:ssZ",
        compression="gzip",
    )
    # The description speaks for every item, and harvested ones keep their sources' identifiers.
    if outputs.all_begin_with(connection, f"oai:{settings.domain}:"):
        repository += _identifier_scheme(settings.domain)
    return [repository.encode()]


def _identifier_scheme(domain: str) -> str:
    scheme = _elements(
        scheme="oai",
        repositoryIdentifier=domain,
        delimiter=":",
        sampleIdentifier=iris.mint_identifier(domain, "source", "1"),
    )
    return (
        f'<description><oai-identifier xmlns="{OAI}oai-identifier" xmlns:xsi="{XSI}"'
        f' xsi:schemaLocation="{OAI}oai-identifier {OAI}oai-identifier.xsd">{scheme}'
        "</oai-identifier></description>"
    )


def _formats_of(connection: Connection, identifier: str) -> dict[str, str | None]:
    if records.get(connection, identifier) is None:
        raise OaiError("idDoesNotExist", "There is no item with this identifier.")
    return outputs.offered(connection, identifier)


def list_metadata_formats(site: Site, connection: Connection, arguments: Arguments) -> list[bytes]:
    formats = list(outputs.described(connection).values())
    if "identifier" in arguments:
        offered = _formats_of(connection, arguments["identifier"])
        formats = [each for each in formats if offered.get(each.prefix, "not tried") is None]
    if not formats:
        raise OaiError("noMetadataFormats", "This is not offered in any format.")
    described = (
        _elements(metadataPrefix=each.prefix, schema=each.schema, metadataNamespace=each.namespace)
        for each in formats
    )
    return [f"<metadataFormat>{each}</metadataFormat>".encode() for each in described]


def _check_format(connection: Connection, prefix: str) -> None:
    if prefix not in (known := outputs.described(connection)):
        raise OaiError("cannotDisseminateFormat", f"The formats are {', '.join(known)}.")


def _header(listed: Listed) -> bytes:
    return envelope.header(listed.identifier, listed.time, listed.sets.split(), listed.deleted)


@lru_cache(maxsize=1024)
def _around_identifier(time: int, specs: str, deleted: bool) -> tuple[bytes, bytes]:
    """The rest of a header, which neighbours in a list share."""
    start, tag, end = envelope.header("", time, specs.split(), deleted).partition(b"<identifier>")
    return start + tag, end


def get_record(site: Site, connection: Connection, arguments: Arguments) -> list[bytes]:
    identifier, prefix = arguments["identifier"], arguments["metadataPrefix"]
    _check_format(connection, prefix)
    if listed := outputs.one(connection, identifier, prefix):
        return [envelope.record(_header(listed), listed.body, site.base)]
    reason = _formats_of(connection, identifier).get(prefix)
    message = f"This item is not offered as {prefix}" + (f": {reason}" if reason else ".")
    raise OaiError("cannotDisseminateFormat", message)


def _resumption(token: Token, sent: int, following: Token | None) -> list[bytes]:
    """Nothing for a list of one page, and an empty token at the end of a longer one."""
    cursor = token.cursor + sent
    # The list may have grown or shrunk since it was counted.
    total = max(token.total, cursor + 1) if following else cursor
    text = following._replace(cursor=cursor).encoded() if following else ""
    element = f'<{TOKEN} completeListSize="{total}" cursor="{token.cursor}">{text}</{TOKEN}>'
    return [element.encode()] if following or token.cursor else []


def list_records(site: Site, connection: Connection, arguments: Arguments) -> list[bytes]:
    verb, size = arguments["verb"], site.settings.oai_page_size
    if TOKEN in arguments:
        token = Token.decoded(arguments[TOKEN], verb)
        if token.format not in outputs.described(connection):
            raise OaiError("badResumptionToken", "This list's format is no longer offered.")
    else:
        token = Token(
            verb, arguments["metadataPrefix"], arguments.get("set", ""), *period(arguments)
        )
        _check_format(connection, token.format)
        if token.spec and not sets.count(connection):
            raise OaiError("noSetHierarchy", "There are no sets.")
    selection, whole = Selection(*token[1:5]), verb == "ListRecords"
    parts: list[bytes] = []
    length, last, following = 0, (token.change, token.item), None
    with outputs.page(connection, selection, last, size + 1, bodies=whole) as rows:
        for change, item, identifier, time, specs, deleted, body in rows:
            if len(parts) == size or length > _LARGEST_PAGE:
                token = token._replace(total=token.total or outputs.count(connection, selection))
                following = token._replace(change=last[0], item=last[1])
                break
            part = xml_text(identifier).encode().join(_around_identifier(time, specs, deleted))
            if whole:
                part = envelope.record(part, body, site.base)
            parts.append(part)
            length, last = length + len(part), (change, item)
    if not parts:
        raise OaiError("noRecordsMatch", "No record matches this request.")
    return parts + _resumption(token, len(parts), following)


def _set(info: SetInfo) -> bytes:
    described = b""
    if info.description:
        about = OaiDc().render(Record({"dc:description": [Value(info.description)]}), "")
        described = b"<setDescription>%b</setDescription>" % about
    return b"<set>%b%b</set>" % (
        _elements(setSpec=info.spec, setName=info.name).encode(),
        described,
    )


def list_sets(site: Site, connection: Connection, arguments: Arguments) -> list[bytes]:
    size = site.settings.oai_page_size
    if TOKEN in arguments:
        token = Token.decoded(arguments[TOKEN], "ListSets")
    else:
        token = Token("ListSets", total=sets.count(connection))
    found = sets.page(connection, token.spec, size + 1)
    if not found and TOKEN in arguments:
        raise OaiError("badResumptionToken", "The sets have changed; start the list again.")
    if not found:
        raise OaiError("noSetHierarchy", "There are no sets.")
    following = token._replace(spec=found[size - 1].spec) if len(found) > size else None
    return [*map(_set, found[:size]), *_resumption(token, len(found[:size]), following)]


VERBS: dict[str, Callable[[Site, Connection, Arguments], list[bytes]]] = {
    "Identify": identify,
    "ListMetadataFormats": list_metadata_formats,
    "ListSets": list_sets,
    "GetRecord": get_record,
    "ListIdentifiers": list_records,
    "ListRecords": list_records,
}
