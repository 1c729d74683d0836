"""A survey as plain data. Examples are items' numbers, for the caller to turn into identifiers."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from oai2lod.quality import snippets
from oai2lod.quality.inspection import lack
from oai2lod.quality.labels import SECTIONS
from oai2lod.quality.profile import Profile
from oai2lod.quality.remedies import PLACEHOLDERS, Table, remedies
from oai2lod.quality.snippets import Style
from oai2lod.quality.survey import HEADLINES, Survey
from oai2lod.quality.tallies import MOST_EXAMPLES, Tally

Data = dict[str, Any]

_MOST_VALUES = 5


def number(tally: Tally, mark: str, label: str, records: int) -> Data:
    count = tally.counts[mark]
    return {
        "id": mark,
        "label": label,
        "count": count,
        "share": round(count / max(records, 1), 4),
        "examples": sorted(tally.examples.get(mark, ()))[:MOST_EXAMPLES],
    }


def numbers(report: Data) -> Iterator[Data]:
    for section in report["sections"]:
        yield from section["numbers"]
    for field in report["fields"]:
        yield field
        yield from field["values"]
    yield from report["findings"]


def in_scope(step: Table, spec: str, source: str) -> Table:
    """A source's steps can tell its own sets, but not virtual ones."""
    if not spec.startswith(f"{source}:"):
        return step
    return step | {"where": {"set": spec} | step.get("where", {})}


def written(survey: Survey, profile: Profile, spec: str, styles: Mapping[str, Style]) -> Data:
    """`styles` has the sources that are in the config."""
    total, records = survey.total(), survey.records
    lacks = {lack(names): f"without {' or '.join(names)}" for names in profile.weights}
    sections = [
        {
            "name": name,
            "title": title,
            "numbers": [
                number(total, mark, label, records)
                for mark, label in (labels | (lacks if name == "completeness" else {})).items()
            ],
        }
        for (name, title), labels in SECTIONS.items()
    ]
    fields = []
    for name, counted in survey.values.items():
        values = [number(total, mark, text, records) for text, mark in counted.items()]
        values.sort(key=lambda value: -value["count"])
        fields.append(
            number(total, f"field:{name}", name, records) | {"values": values[:_MOST_VALUES]}
        )
    return {
        "records": records,
        "completeness": round(survey.completeness / max(records, 1), 4),
        "sections": sections,
        "sets": _sets(survey, spec),
        "fields": fields,
        **_findings(survey, profile, spec, styles),
    }


def _sets(survey: Survey, spec: str) -> list[Data]:
    return [
        {
            "spec": each,
            "records": int(row["records"]),
            "completeness": round(row["completeness"] / row["records"], 4),
            **{mark.removeprefix("ready:").replace("-", "_"): int(row[mark]) for mark in HEADLINES},
        }
        for each, row in sorted(survey.sets.items())
        if not spec or each.startswith(f"{spec}:")
    ]


def _findings(survey: Survey, profile: Profile, spec: str, styles: Mapping[str, Style]) -> Data:
    findings: list[Data] = []
    blocks = []
    for source in sorted(survey.tallies.keys() & styles.keys()):
        tally, style = survey.tallies[source], styles[source]
        together: list[Table] = []
        filled: Counter[str] = Counter()
        for remedy in remedies(survey.evidence[source], profile):
            if not (count := tally.counts[remedy.mark]):
                continue
            # A field that another finding fills, in as many records, is not told twice.
            fields = [step["field"] for step in remedy.steps if step["do"] == "fill"]
            if remedy.mark.startswith("lacks:") and filled[fields[0]] >= count:
                continue
            filled |= Counter(dict.fromkeys(fields, count))
            steps = [in_scope(step, spec, source) for step in remedy.steps]
            lines = snippets.lines(steps, source, style)
            if remedy.is_ready:
                together += [step for step in steps if step not in together]
            findings.append(
                number(tally, remedy.mark, remedy.label, survey.records)
                | {
                    "id": f"in:{source}:{remedy.mark}",
                    "source": source,
                    "advice": remedy.advice,
                    "config": "\n".join(lines if remedy.is_ready else (f"# {x}" for x in lines)),
                    "helps": count if remedy.is_ready else 0,
                }
            )
        if together:
            blocks.append(snippets.block(together, source, style))
    findings.sort(key=lambda finding: (-finding["helps"], -finding["count"]))
    config = "\n\n".join(blocks)
    used = {str(word): meaning for word, meaning in PLACEHOLDERS.items() if word in config}
    return {"findings": findings, "config": config, "placeholders": used}
