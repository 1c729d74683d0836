"""Things worth telling about a run, counted by kind so that a million alike make one line."""

from dataclasses import dataclass, field

MAX_EXAMPLES = 3
MAX_EXAMPLE_LENGTH = 200


@dataclass(slots=True)
class Note:
    count: int = 0
    examples: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Notes:
    kinds: dict[str, Note] = field(default_factory=dict)

    def add(self, kind: str, example: str = "", count: int = 1) -> None:
        """Count one occurrence. What varies between occurrences belongs in `example`."""
        note = self.kinds.setdefault(kind, Note())
        note.count += count
        example = example[:MAX_EXAMPLE_LENGTH]
        if example and len(note.examples) < MAX_EXAMPLES and example not in note.examples:
            note.examples.append(example)

    def merge(self, other: "Notes") -> None:
        for kind, note in list(other.kinds.items()):
            self.add(kind, count=note.count)
            for example in note.examples:
                self.add(kind, example, count=0)
