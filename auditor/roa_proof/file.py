"""The file: strict JSON, and its values read by type."""
from __future__ import annotations

import json
from fractions import Fraction
from typing import Iterable, Mapping

from .formulas import NUMBER, Node, Parser, decimal
from .limits import MAX_BYTES, MAX_COMMAS, MAX_JSON_DEPTH, MAX_POWER
from .rejection import Rejected, harmless, require


class Field:
    """A JSON value, which is read as one type or refused."""

    def __init__(self, value: object, path: str) -> None:
        self.value = value
        self.path = path

    def fault(self, reason: str) -> Rejected:
        return Rejected("Malformed", f"{self.path} {reason}")

    def expect(self, holds: object, reason: str) -> None:
        if not holds:
            raise self.fault(reason)

    def entries(self) -> dict[str, Field]:
        if not isinstance(self.value, dict):
            raise self.fault("must be an object")
        return {key: Field(value, f"{self.path}.{harmless(key)}") for key, value in self.value.items()}

    def record(self, required: str, optional: str = "") -> dict[str, Field]:
        fields = self.entries()
        for key in required.split():
            self.expect(key in fields, f"lacks {key}")
        for key, field in fields.items():
            field.expect(key in f"{required} {optional}".split(), "is unknown")
        return fields

    def items(self, count: int | None = None, each: str = "state") -> list[Field]:
        if not isinstance(self.value, list):
            raise self.fault("must be a list")
        self.expect(count in (None, len(self.value)), f"must have one entry for each {each}")
        return [Field(value, f"{self.path}[{i}]") for i, value in enumerate(self.value)]

    def some_items(self, most: int) -> list[Field]:
        items = self.items()
        self.expect(0 < len(items) <= most, f"must have 1 to {most} entries")
        return items

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.fault("must be a string")
        return self.value

    def integer(self) -> int:
        if not isinstance(self.value, int) or isinstance(self.value, bool):
            raise self.fault("must be a JSON integer")
        self.expect(self.value <= MAX_POWER, f"is above {MAX_POWER}")
        return self.value

    def number(self) -> Fraction:
        found = NUMBER.fullmatch(self.text())
        if not found:
            raise self.fault("must be a number")
        value = decimal(found[2])
        if found[3]:
            below = decimal(found[3])
            self.expect(below, "divides by 0")
            value /= below
        return -value if found[1] == "-" else value

    def positive(self) -> Fraction:
        value = self.number()
        self.expect(value > 0, "is not above 0")
        return value

    def row(self) -> list[Fraction]:
        """Like numbers(), but a text that is repeated is read once."""
        texts = self.value
        if not isinstance(texts, list) or set(map(type, texts)) - {str}:
            raise self.fault("must be a list of strings")
        known = {text: Field(text, self.path).number() for text in set(texts)}
        return [known[text] for text in texts]

    def numbers(self, count: int | None = None) -> list[Fraction]:
        return [item.number() for item in self.items(count)]

    def formula(self, names: Iterable[str], signals: Mapping[str, Node] | None = None, may_hold: bool = False) -> Node:
        return Parser(self.text(), names, signals or {}, may_hold).whole()

    def polynomial(self, names: Iterable[str]) -> Node:
        node = self.formula(names)
        self.expect(not node.extensions, "must be a polynomial")
        return node


NO_ITEMS = Field([], "")
NO_ENTRIES = Field({}, "")


def read_json(data: bytes) -> Field:
    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        result: dict[str, object] = {}
        for key, value in pairs:
            if key in result:
                raise Rejected("Malformed", f'"{harmless(key)}" stands twice')
            result[key] = value
        return result

    def inspect(value: object, depth: int) -> None:
        require(depth <= MAX_JSON_DEPTH, "Malformed", "nested too deep")
        if isinstance(value, str):
            value.encode()  # Half a surrogate pair fails.
        elif isinstance(value, list) and set(map(type, value)) == {str}:
            inspect("".join(value), depth + 1)
        elif isinstance(value, (list, dict)):
            inner = value.values() if isinstance(value, dict) else ()
            for part in (*value, *inner):
                inspect(part, depth + 1)

    require(len(data) <= MAX_BYTES and data.count(b",") <= MAX_COMMAS, "Malformed", "the file is too large")
    require(b"\0\0" not in data[:4], "Malformed", "it is UTF-32 or binary")
    try:
        # An integer cut to 9 characters is still past MAX_POWER, or negative.
        # A JSON fraction is of no use to any field, and int() refuses NaN.
        value = json.loads(
            data,
            object_pairs_hook=unique,
            parse_constant=int,
            parse_int=lambda text: int(text[:9]),
            parse_float=lambda _: None,
        )
        inspect(value, 0)
    except json.JSONDecodeError as error:
        raise Rejected("Malformed", f"bad JSON at line {error.lineno}, " f"column {error.colno}") from None
    except UnicodeError:
        raise Rejected("Malformed", "it is not UTF-8 or UTF-16") from None
    except (ValueError, RecursionError):
        raise Rejected("Malformed", "NaN, Infinity or deep nesting") from None
    return Field(value, "proof")
