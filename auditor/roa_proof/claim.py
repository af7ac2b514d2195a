"""The claim: what a file says that it proves."""
from __future__ import annotations

from fractions import Fraction
from typing import Iterable, NamedTuple

from .file import NO_ITEMS, Field
from .formulas import Node, is_name, number
from .limits import MAX_SETS, MAX_SIGNALS, MAX_VARIABLES
from .rejection import harmless, require

# The keys of a claim that all its cells share, and those that each cell has instead: required, then optional.
LOOP_KEYS = (
    "states dynamics",
    "parameters parameterConstraints rationalLyapunov contains within time signals disturbances sampled settles",
)
REGION_KEYS = "region lyapunov", "equilibrium anchor equilibriumRadius movingEquilibrium"
# The extension that each of these keys needs.
EXTENSION_KEYS = {
    "time": "discrete-time",
    "anchor": "irrational-equilibrium",
    "equilibriumRadius": "equilibrium-box",
    "movingEquilibrium": "moving-equilibrium",
    "signals": "signals",
    "disturbances": "disturbances",
    "sampled": "sampled",
    "settles": "settles",
}
# With these extensions, an identity may leave a residual.
INEXACT = {"functions", "irrational-equilibrium", "equilibrium-box", "surrogates"}

Ranges = dict[str, tuple[Fraction, Fraction]]


class Starts(NamedTuple):
    """An entry of `contains`, or the target: a point, or without one the set where each polynomial is >= 0."""

    where: list[Node]
    point: list[Fraction] = []
    relative: list[str] = []
    by: Fraction | None = None


class Coordinate(NamedTuple):
    """An entry of `movingEquilibrium`. Without a radius it has no name."""

    centre: Node
    radius: Fraction = Fraction(0)
    name: str = ""


class Sampling(NamedTuple):
    """The least and the greatest time between samples, and the states that change only at one."""

    shortest: Fraction
    longest: Fraction
    updated: list[str]


class Loop:
    """The part of a claim that is the same in all its cells: the system, and what is required of it."""

    def __init__(self, claim: dict[str, Field]) -> None:
        self.states = [item.text() for item in claim["states"].items()]
        claim["states"].expect(self.states, "is empty")
        parameters = [item.record("name min max") for item in claim.get("parameters", NO_ITEMS).items()]
        varying = claim["disturbances"].some_items(MAX_VARIABLES) if "disturbances" in claim else []
        disturbances = [item.record("name min max") for item in varying]
        self.names = self.states + [p["name"].text() for p in parameters + disturbances]
        check_names(self.names)
        self.disturbances = ranges_of(disturbances)
        self.parameters = ranges_of(parameters) | self.disturbances  # Most rules take a disturbance for a parameter.
        constraints = claim.get("parameterConstraints", NO_ITEMS).items()
        self.constraints = [item.polynomial(self.constants()) for item in constraints]
        self.sampling = self.read_sampling(claim["sampled"]) if "sampled" in claim else None
        self.may_hold = "sampled" in claim
        self.read_signals(claim)
        self.dynamics = [self.formula(item) for item in claim["dynamics"].items(len(self.states))]
        self.may_jump = any("conditionals" in f.extensions for f in self.dynamics)
        rational = claim.get("rationalLyapunov", Field(False, ""))
        rational.expect(isinstance(rational.value, bool), "must be a Boolean")
        self.rational = rational.value is True
        self.discrete = "time" in claim
        if self.discrete:
            claim["time"].expect(claim["time"].text() == "discrete", "is not discrete")
            claim["time"].expect(not self.sampling, "cannot stand with sampled")
        self.target = self.read_set(claim["settles"].record("name where", "relative")) if "settles" in claim else None
        self.contains = [self.starts(item) for item in claim.get("contains", NO_ITEMS).items()]
        self.limits = [self.limit(item) for item in claim.get("within", NO_ITEMS).items()]
        self.uses = {name for node in self.dynamics + self.limits for name in node.extensions} | extensions_of(claim)

    def constants(self) -> list[str]:
        """The parameters that are not disturbances."""
        return [name for name in self.parameters if name not in self.disturbances]

    def resting(self) -> dict[str, Fraction]:
        """With `settles`, surrogates take each disturbance for a state that rests in the middle of its range."""
        return {name: (low + high) / 2 for name, (low, high) in self.disturbances.items()} if self.target else {}

    def formula(self, field: Field) -> Node:
        """A formula in the states, the parameters and the signals."""
        return field.formula(self.names, self.signals, self.may_hold)

    def read_sampling(self, field: Field) -> Sampling:
        entry = field.record("period", "updated")
        shortest, longest = (end.positive() for end in entry["period"].items(2, "end"))
        entry["period"].expect(shortest <= longest, "has its min above its max")
        updated = [item.text() for item in entry.get("updated", NO_ITEMS).items()]
        field.expect(set(updated) <= set(self.states), "updates what is not a state")
        return Sampling(shortest, longest, updated)

    def read_signals(self, claim: dict[str, Field]) -> None:
        """Each name stands for its tree, from the next signal on."""
        self.signals: dict[str, Node] = {}
        if "signals" not in claim:
            return
        entries = [item.record("name value") for item in claim["signals"].some_items(MAX_SIGNALS)]
        names = [entry["name"].text() for entry in entries]
        check_names(self.names, names)
        claim["signals"].expect("pi" not in names, "has one named pi")
        for name, entry in zip(names, entries):
            self.signals[name] = self.formula(entry["value"])

    def starts(self, field: Field) -> Starts:
        kind = "point" if "point" in field.entries() else "where"
        return self.read_set(field.record(f"name {kind}", "relative by" if self.target else "relative"))

    def read_set(self, entry: dict[str, Field]) -> Starts:
        entry["name"].text()
        relative = [item.text() for item in entry.get("relative", NO_ITEMS).items()]
        if "relative" in entry:
            entry["relative"].expect(relative and set(relative) <= set(self.states), "must name one or more states")
        by = entry["by"].positive() if "by" in entry else None
        if "point" in entry:
            return Starts([], entry["point"].numbers(len(self.states)), relative, by)
        return Starts([g.polynomial(self.states) for g in entry["where"].items()], [], relative, by)

    def limit(self, field: Field) -> Node:
        entry = field.record("name holds")
        entry["name"].text()
        return self.formula(entry["holds"])


class Claim(Loop):
    """A loop with one equilibrium and one region, as it is written. Nothing here depends on the witness."""

    def __init__(self, loop: Loop, claim: dict[str, Field]) -> None:
        vars(self).update(vars(loop))  # Cells share these values, so they are replaced and never changed.
        self.uses = loop.uses | extensions_of(claim)
        self.anchor = [Fraction(0)] * len(self.states)
        self.equilibrium = [number(a) for a in self.anchor]
        self.radii: list[Fraction] = []
        self.moving: list[Coordinate] = []
        # Only a sampled claim has these, once it is reduced to flows and jumps.
        self.jumps: list[Node] = []
        self.clock = ""
        if "movingEquilibrium" in claim:
            self.read_moving_equilibrium(claim)
        else:
            self.read_equilibrium(claim)
        region = claim["region"].record("pieces level bound")
        self.pieces = [item.polynomial(self.states) for item in region["pieces"].items()]
        region["pieces"].expect(self.pieces, "is empty")
        self.level = region["level"].number()
        self.bound = region["bound"].number()
        self.lyapunov = claim["lyapunov"].polynomial([*self.states, *self.constants(), *self.unknowns()])
        self.add_sets([])

    def read_equilibrium(self, claim: dict[str, Field]) -> None:
        n = len(self.states)
        require("equilibrium" in claim, "Malformed", "a claim or cell lacks equilibrium")
        self.anchor = claim.get("anchor", claim["equilibrium"]).numbers(n)
        self.equilibrium = [number(a) for a in self.anchor]
        if "equilibriumRadius" in claim:
            self.radii = claim["equilibriumRadius"].numbers(n)
            claim["equilibriumRadius"].expect(min(self.radii) >= 0, "is < 0")
            claim["equilibriumRadius"].expect(not self.disturbances, "cannot stand with disturbances")
            claim["equilibriumRadius"].expect(not self.target, "cannot stand with settles")
        if "anchor" in claim:
            allowed = not self.radii and "pi" not in self.names
            claim["anchor"].expect(allowed, "cannot stand with equilibriumRadius or a variable named pi")
            claim["anchor"].expect(not self.target, "cannot stand with settles")
            self.equilibrium = [item.formula([]) for item in claim["equilibrium"].items(n)]

    def read_moving_equilibrium(self, claim: dict[str, Field]) -> None:
        field = claim["movingEquilibrium"]
        for key in ("equilibrium", "anchor", "equilibriumRadius"):
            field.expect(key not in claim, f"cannot stand with {key}")
        self.moving = [self.coordinate(item) for item in field.items(len(self.states))]
        check_names(self.names + [c.name for c in self.moving if c.radius], self.signals)

    def coordinate(self, field: Field) -> Coordinate:
        entry = field.record("centre", "radius name")
        field.expect(("radius" in entry) == ("name" in entry), "must have both radius and name, or neither")
        centre = entry["centre"].polynomial(self.constants())
        if "radius" not in entry:
            return Coordinate(centre)
        return Coordinate(centre, entry["radius"].positive(), entry["name"].text())

    def unknowns(self) -> Ranges:
        """Each named e_j of a moving equilibrium, with its range."""
        return {c.name: (-c.radius, c.radius) for c in self.moving if c.radius}

    def add_sets(self, fields: list[Field]) -> None:
        self.contains = self.contains + [self.starts(item) for item in fields]
        require(len(self.contains) <= MAX_SETS, "Malformed", "too many sets")
        is_relative = any(entry.relative for entry in [*self.contains, self.target] if entry)
        require(self.moving or not is_relative, "Malformed", "a set is relative to an equilibrium that does not move")

    def deadlines(self) -> list[Fraction]:
        return [entry.by for entry in self.contains if entry.by]


def read_claim(field: Field) -> Claim:
    """A claim without cells."""
    claim = field.record(*map(" ".join, zip(LOOP_KEYS, REGION_KEYS)))
    return Claim(Loop(claim), claim)


def ranges_of(entries: list[dict[str, Field]]) -> Ranges:
    return {entry["name"].text(): (entry["min"].number(), entry["max"].number()) for entry in entries}


def extensions_of(keys: Iterable[str]) -> set[str]:
    return {EXTENSION_KEYS[key] for key in keys if key in EXTENSION_KEYS}


def check_names(variables: list[str], others: Iterable[str] = ()) -> None:
    """All are names, and all differ. The others have limits of their own."""
    require(len(variables) <= MAX_VARIABLES, "Malformed", "too many names")
    seen: set[str] = set()
    for name in [*variables, *others]:
        is_unique_name = is_name(name) and name not in seen
        require(is_unique_name, "Malformed", f'"{harmless(name)}" is not a name, or names two things')
        seen.add(name)
