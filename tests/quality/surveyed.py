"""Reports on records in memory, and their suggestions applied."""

import re
import tomllib

from pydantic import TypeAdapter

from oai2lod.quality.inspection import Inspector
from oai2lod.quality.profile import Profile
from oai2lod.quality.report import numbers, written
from oai2lod.quality.survey import Survey
from oai2lod.record import Native
from oai2lod.steps.base import Context, Dropped
from oai2lod.steps.chain import Steps, run

FILLED = {
    "AGGREGATOR_NAME": "Example Aggregator",
    "PROVIDER_NAME": "Example Library",
    "RIGHTS_STATEMENT": "http://rightsstatements.org/vocab/CNE/1.0/",
    "LANGUAGE_TAG": "en",
    "FILE_FOLDER": "https://example.org/images",
    "LANDING_PAGE": "https://example.org/items/{@key}",
}
_STEPS = TypeAdapter(Steps)


def report(records):
    survey, inspector = Survey(), Inspector(Profile())
    for item, record in enumerate(records):
        survey.add(item, record, inspector.inspect(record, []))
    survey.finish(enumerate(records))
    return written(survey, inspector.profile, "", {"library": "list"})


def counts(report):
    """The numbers that are not 0, by id."""
    return {number["id"]: number["count"] for number in numbers(report) if number["count"]}


def filled(config):
    return re.sub(r"(?<!\$)\$\{(\w+)\}", lambda match: FILLED[match[1]], config)


def steps_of(lines):
    return _STEPS.validate_python(tomllib.loads(f"steps = [\n{filled(lines)}\n]")["steps"])


def mended(records, lines):
    steps, kept = steps_of(lines), []
    for number, record in enumerate(each.copy() for each in records):
        try:
            run(steps, record, Context([Native(str(number), b"<r/>")]), "steps")
        except Dropped:
            continue
        kept.append(record)
    return kept
