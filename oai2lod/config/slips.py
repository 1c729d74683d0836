"""What a TOML parser's complaint means, for somebody who has never seen TOML.

The line itself is never repeated: it may hold a password.
"""

import re

_TYPOGRAPHIC = re.compile("[“”„‘’«»\u00a0]")
_QUOTED = re.compile(r"""("(?:[^"\\]|\\.)*"|'[^']*')|#.*""")
_KEY = re.compile(r"""\s*((?:[\w-]+|"[\w: -]*")(?:\.(?:[\w-]+|"[\w: -]*"))*)\s*=""")
_UNCLOSED = "a list above is not closed: it needs a line with ], and no # before it"


def explained(text: str, complaint: str) -> tuple[int, str]:
    """The number of the line to look at, and what to do there."""
    lines = text.rstrip("\n").split("\n")
    found = re.search(r"at line (\d+)", complaint)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    if text.startswith("{\\rtf"):
        return 1, "this file was saved as rich text; save it as plain text"
    if complaint.startswith("Cannot overwrite"):
        return _repeated(lines[:number])
    plain = re.sub(r" \(at .*\)$", "", complaint)
    return number, _advice(lines[: number - 1], lines[number - 1], complaint) or (
        f"this is not valid TOML: {plain}"
    )


def _signs(line: str) -> str:
    """Without its comment, and with ~ for each text."""
    return _QUOTED.sub(lambda match: "~" if match[1] else "", line).strip()


def _repeated(lines: list[str]) -> tuple[int, str]:
    # The parser stops at the end of the second value, which may be many lines long.
    for number in range(len(lines), 0, -1):
        if re.fullmatch(r"\[+[\w.~-]+\]+", _signs(lines[number - 1])):
            return number, "this heading names something that is set above; keep one of the two"
        if key := _KEY.match(lines[number - 1]):
            advice = "keep one of the two"
            if key[1] == "steps":
                advice = "move these steps into the first list, before its ]"
            elif key[1].startswith("fields."):
                advice = 'for several columns, write one line with = ["first", "second"]'
            return number, f"{key[1]} is set twice under one heading; {advice}"
    return len(lines), "this is set twice under one heading; keep one of the two"


def _advice(above: list[str], line: str, complaint: str) -> str:
    signs, before = _signs(line), "".join(map(_signs, above))
    is_in_list = before.count("[") > before.count("]")
    if _TYPOGRAPHIC.search(signs):
        return 'this line has a typographic quote or space; type plain " and spaces'
    if "\\" in line and re.search("hex|Unescaped|Unicode", complaint):
        return "write text that has backslashes in 'single quotes'"
    if complaint.startswith("Cannot declare"):
        return "this heading is in the file twice; put its lines under the first"
    if '"' in signs or re.search(r"=\s*'|~\w", signs):
        return (
            "the quotes on this line do not pair up; a text needs one at each end, "
            "and 'single quotes' if it has a \" in it"
        )
    if is_in_list and ("end of document" in complaint or re.match(r"\[|[\w.~-]+\s*=", signs)):
        return _UNCLOSED
    if is_in_list and complaint.startswith("Unclosed array") and not before.endswith((",", "[")):
        return "a comma is missing at the end of the line before"
    if signs.startswith(("{", "]")) and not is_in_list:
        return "a step belongs between the lines `steps = [` and `]`, with no # before either"
    if signs.count("{") > signs.count("}"):
        return "a { needs its } on the same line"
    if complaint.startswith(("Unclosed inline", "Unclosed array")):
        return "a comma is missing on this line"
    if complaint.startswith("Expected '='"):
        if re.match(r"[\w.-]+:\S+\s*=", signs):
            return 'a name with a colon needs quotes, as in fields."dc:title" = "Title"'
        return 'write a setting as name = "value", and begin a comment with #'
    if complaint.startswith(("Invalid value", "Expected newline")) and "=" in signs:
        return 'text needs "quotes", and true and false are in lower case'
    return ""
