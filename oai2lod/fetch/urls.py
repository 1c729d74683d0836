"""Building URLs, and taking the secrets out of them."""

import re
from collections.abc import Mapping
from urllib.parse import quote, unquote, unquote_plus, urlencode, urlsplit, urlunsplit

_SECRET_NAME = re.compile(
    r"(?i)(key|token|secret|pass(word|wd|phrase|code)?|pwd?|auth(orization|entication)?|jwt"
    r"|sig(nature)?|credentials?|session_?id|(access|auth)[_-]?code)$"
)


def with_query(url: str, params: Mapping[str, str | int] | None) -> str:
    """Add parameters, leaving the URL's own query as it is spelled."""
    url = url.partition("#")[0]
    if not params:
        return url
    joint = "" if url.endswith(("?", "&")) else "&" if "?" in url else "?"
    return url + joint + urlencode(params, quote_via=quote)


def public_url(url: str) -> str:
    """Without a user and password, and without the parameters whose names suggest a secret."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return "(an invalid address)"
    query = "&".join(pair for pair in parts.query.split("&") if not _is_secret(pair))
    return urlunsplit(parts._replace(netloc=parts.netloc.rpartition("@")[2], query=query))


def secrets_in(url: str) -> set[str]:
    """What `public_url` hides, as it is written and as it is meant."""
    parts = urlsplit(url)
    found = {pair.partition("=")[2] for pair in parts.query.split("&") if _is_secret(pair)}
    found.add(parts.password or parts.username or "")
    return found | {unquote(secret) for secret in found}


def may_share_secrets(home: str, url: str) -> bool:
    """Whether `url` is on the same server as `home`, or on its secure twin."""
    ours, theirs = _origin(home), _origin(url)
    return ours == theirs or (ours, theirs) == (("http", ours[1], 80), ("https", ours[1], 443))


def _origin(url: str) -> tuple[str, str | None, int]:
    parts = urlsplit(url)
    return parts.scheme, parts.hostname, parts.port or (443 if parts.scheme == "https" else 80)


def _is_secret(pair: str) -> bool:
    return _SECRET_NAME.search(unquote_plus(pair.partition("=")[0])) is not None
