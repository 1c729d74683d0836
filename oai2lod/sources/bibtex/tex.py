"""The TeX in a bibliography, as plain text."""

import logging
import re
from typing import Any

from pylatexenc import latex2text, latexencode, latexwalker, macrospec

from oai2lod.notes import Notes

# pylatexenc logs whatever it cannot parse, and carries on.
logging.getLogger("pylatexenc").addHandler(logging.NullHandler())

_MAX_EXPANSIONS = 5
_MAX_LENGTH = 2**17
_GROUP = r"\{((?:[^{}]++|\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\})*+)\}"
_DEFINITION = re.compile(
    r"\\(?:def|(?:re)?newcommand\*?|providecommand\*?)\s*\{?\s*\\([A-Za-z]+)\s*\}?\s*"
    rf"(?:\[(\d)\]|(?:#\d)*#(\d))?\s*{_GROUP}"
)
_VERBATIM = re.compile(r"\\(?:url|path|verb|nolinkurl)\s*(?:\{([^{}]*)\}|([|=+!])(.*?)\2)")
_FORMULA = re.compile(r"(?<!\\)\$[^$]*\$|\\\(.*?\\\)")
_SMALL = r"(?:[-+\d]+|TM|st|nd|rd|th)"
_SCRIPT = re.compile(
    rf"(?<!\\)([_^])(\d|\{{(?:\\(?:sc|rm) )?{_SMALL}\}}|\{{\\(?:mbox|text|mathrm)\{{{_SMALL}\}}\}})"
)
_PUNCTUATION = {"---": "—", "--": "–", "``": "“", "''": "”", "~": " ", "{": "", "}": ""}
_TEXTS = {
    "-": "",
    "/": "",
    "P": "¶",
    "S": "§",
    "cite": "[%s]",
    "copyright": "©",
    "dag": "†",
    "enquote": "“%s”",
    "euro": "€",
    "href": "%(2)s",
    "mkbibquote": "“%s”",
    "pounds": "£",
    "slash": "/",
    "textquotesingle": "'",
    "textunderscore": "_",
    # The date would change the record every day.
    "today": "",
}
_SILENT = (
    "em it bf sc rm tt sf sl relax protect itshape bfseries scshape upshape normalfont small tiny "
    "large Large footnotesize scriptsize unskip xspace allowbreak nobreak cal boldmath left right "
    "textsuperscript textsubscript mkbibemph mkbibitalic NoCaseChange"
)
_PASSED_ON = "mbox hbox texttt textsf textup textmd textnormal"
_DROPPED = "noopsort hspace vspace"

# pylatexenc can write more symbols than it can read.
_SYMBOLS = {
    match[1]: chr(code)
    for code, written in latexencode.get_builtin_uni2latex_dict().items()
    if (match := re.fullmatch(r"(?:\\ensuremath\{)?\\([A-Za-z]+)\}?", written))
}

_PARSING = latexwalker.get_default_latex_context_db()
_PARSING.add_context_category(
    "ours",
    macros=[
        macrospec.MacroSpec(name, "{{" if name == "href" else "{")
        for name in f"{_PASSED_ON} {_DROPPED} cite enquote href mkbibquote".split()
    ],
    prepend=True,
)


class Tex:
    """Knows the macros that one file's preambles define."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._macros: dict[str, tuple[int, str]] = {}
        texts = _TEXTS | dict.fromkeys(f"{_SILENT} {_DROPPED}".split(), "")
        texts |= dict.fromkeys(_PASSED_ON.split(), "%s")
        self._context = latex2text.get_default_latex_context_db()
        self._context.add_context_category(
            "ours", macros=[latex2text.MacroTextSpec(*pair) for pair in texts.items()], prepend=True
        )
        self._context.set_unknown_macro_spec(latex2text.MacroTextSpec("", self._unknown))
        self._converter = latex2text.LatexNodes2Text(self._context, strict_latex_spaces="macros")
        self._source = ""

    def define(self, preamble: str) -> None:
        for name, count, last, body in _DEFINITION.findall(preamble):
            if self._context.get_macro_spec(name).macroname != name:
                self._macros[name] = (int(count or last or 0), body)

    def text(self, tex: str) -> str:
        tex = " ".join(tex.split())
        # Two prices are not a formula.
        if tex.count("$") % 2 or re.search(r"(?<!\\)\$\d[^$\\^_]* \$\d", tex):
            tex = re.sub(r"(?<!\\)\$", r"\\$", tex)
        if "\\" not in tex and "$" not in tex:
            pattern = r"\w+://[^\s{}]+|---?|``|''|[~{}]"
            return " ".join(re.sub(pattern, lambda m: _PUNCTUATION.get(m[0], m[0]), tex).split())
        if len(tex) > _MAX_LENGTH:
            self._notes.add("TeX that is too long to convert was kept as written", tex)
            return tex
        kept: list[str] = []

        def set_apart(verbatim: re.Match[str]) -> str:
            kept.append(verbatim[1] or verbatim[3] or "")
            return "\uf8f0"

        # In a bibliography these two mean themselves, with or without their backslash.
        source = re.sub(r"(?<!\\)([%&])", r"\\\1", self._expanded(_VERBATIM.sub(set_apart, tex)))
        self._source = source = _FORMULA.sub(lambda m: _SCRIPT.sub(_raised, m[0]), source)
        try:
            text: str = self._converter.latex_to_text(source, latex_context=_PARSING)
        except Exception:
            # It has no one exception for input that it cannot follow.
            self._notes.add("TeX that could not be converted was kept as written", tex)
            return tex
        text = re.sub("\uf8f0", lambda _: kept.pop(0) if kept else "", text)
        return " ".join(text.split())

    def _expanded(self, tex: str) -> str:
        for _ in range(_MAX_EXPANSIONS):
            before = tex
            for name in self._macros.keys() & re.findall(r"\\([A-Za-z]+)", tex):
                count, body = self._macros[name]
                if tex.count(f"\\{name}") * len(body) + len(tex) * body.count("#") < _MAX_LENGTH:
                    tex = _substituted(tex, name, count, body)
            if tex == before:
                break
        return tex

    def _unknown(self, node: Any) -> str:
        """One with an argument is taken for a style, and one without for a name, as `\\TeX`."""
        name: str = node.macroname
        if name in _SYMBOLS:
            return _SYMBOLS[name]
        if self._source[node.pos + node.len :].startswith("{") and name.islower():
            return ""
        if not name.endswith("TeX"):
            self._notes.add("an unknown TeX macro was kept as its name", name)
        return name + (node.macro_post_space or "")


def _raised(script: re.Match[str]) -> str:
    """Digits above or below the line have characters of their own."""
    text = script[2].strip("{}")
    if text[:1] == "\\":
        text = re.sub(r"\\[a-z]+[\s{]*", "", text)
    digits = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻" if script[1] == "^" else "₀₁₂₃₄₅₆₇₈₉₊₋"
    return "™" if text == "TM" else text.translate(str.maketrans("0123456789+-", digits))


def _substituted(tex: str, name: str, count: int, body: str) -> str:
    def filled(use: re.Match[str]) -> str:
        return (
            "{"
            + re.sub(r"#([1-9])", lambda n: (*use.groups(), *[""] * 9)[int(n[1]) - 1], body)
            + "}"
        )

    return re.sub(rf"\\{name}(?![A-Za-z])" + rf"\s*{_GROUP}" * count, filled, tex)
