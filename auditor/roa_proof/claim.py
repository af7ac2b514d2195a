"""The claim: what a file says that it proves."""
from __future__ import annotations

from fractions import Fraction
from typing import Iterable

from .file import NO_ITEMS, Field
from .formulas import Node, is_name, number
from .limits import MAX_SIGNALS, MAX_VARIABLES
from .rejection import harmless, require

# The extension that each of these keys needs.
EXTENSION_KEYS = {
    "time": "discrete-time",
    "anchor": "irrational-equilibrium",
    "equilibriumRadius": "equilibrium-box",
    "signals": "signals",
}
# With these extensions, an identity may leave a residual.
INEXACT = {"functions", "irrational-equilibrium", "equilibrium-box", "surrogates"}


class Claim:
    """The claim as it is written. Nothing here depends on the witness."""

    def __init__(self, field: Field) -> None:
        required = "states equilibrium dynamics region lyapunov"
        optional = "parameters parameterConstraints rationalLyapunov contains within"
        claim = field.record(required, " ".join([optional, *EXTENSION_KEYS]))
        self.states = [item.text() for item in claim["states"].items()]
        n = len(self.states)
        parameters = [item.record("name min max") for item in claim.get("parameters", NO_ITEMS).items()]
        self.names = self.states + [p["name"].text() for p in parameters]
        check_names(self.names)
        self.parameters = {p["name"].text(): (p["min"].number(), p["max"].number()) for p in parameters}
        constraints = claim.get("parameterConstraints", NO_ITEMS).items()
        self.constraints = [item.polynomial(self.parameters) for item in constraints]
        self.read_signals(claim)
        self.dynamics = [self.formula(item) for item in claim["dynamics"].items(n)]
        self.may_jump = any("conditionals" in f.extensions for f in self.dynamics)
        region = claim["region"].record("pieces level bound")
        self.pieces = [item.polynomial(self.states) for item in region["pieces"].items()]
        field.expect(n and self.pieces, "needs a state and a piece")
        self.level = region["level"].number()
        self.bound = region["bound"].number()
        self.lyapunov = claim["lyapunov"].polynomial(self.names)
        rational = claim.get("rationalLyapunov", Field(False, ""))
        rational.expect(isinstance(rational.value, bool), "must be a Boolean")
        self.rational = rational.value is True
        self.discrete = "time" in claim
        field.expect(not self.discrete or claim["time"].text() == "discrete", "has a time other than discrete")
        self.read_requirements(claim)
        self.uses = {name for node in self.dynamics + self.limits for name in node.extensions}
        self.uses |= {name for key, name in EXTENSION_KEYS.items() if key in claim}
        self.read_equilibrium(claim, n)

    def formula(self, field: Field) -> Node:
        """A formula in the states, the parameters and the signals."""
        return field.formula(self.names, self.signals)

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

    def read_requirements(self, claim: dict[str, Field]) -> None:
        self.points: list[list[Fraction]] = []
        self.sets: dict[int, list[Node]] = {}
        for k, item in enumerate(claim.get("contains", NO_ITEMS).items()):
            kind = "point" if "point" in item.entries() else "where"
            entry = item.record(f"name {kind}")
            entry["name"].text()
            if kind == "point":
                self.points.append(entry[kind].numbers(len(self.states)))
            else:
                self.sets[k] = [g.polynomial(self.states) for g in entry[kind].items()]
        self.limits: list[Node] = []
        for item in claim.get("within", NO_ITEMS).items():
            entry = item.record("name holds")
            entry["name"].text()
            self.limits.append(self.formula(entry["holds"]))

    def read_equilibrium(self, claim: dict[str, Field], n: int) -> None:
        self.anchor = claim.get("anchor", claim["equilibrium"]).numbers(n)
        self.equilibrium = [number(a) for a in self.anchor]
        self.radii: list[Fraction] = []
        if "equilibriumRadius" in claim:
            self.radii = claim["equilibriumRadius"].numbers(n)
            claim["equilibriumRadius"].expect(min(self.radii) >= 0, "is < 0")
        if "anchor" in claim:
            allowed = not self.radii and "pi" not in self.names
            claim["anchor"].expect(allowed, "cannot stand with equilibriumRadius or a variable named pi")
            self.equilibrium = [item.formula([]) for item in claim["equilibrium"].items(n)]


def check_names(variables: list[str], others: Iterable[str] = ()) -> None:
    """All are names, and all differ. The others have limits of their own."""
    require(len(variables) <= MAX_VARIABLES, "Malformed", "too many names")
    seen: set[str] = set()
    for name in [*variables, *others]:
        is_unique_name = is_name(name) and name not in seen
        require(is_unique_name, "Malformed", f'"{harmless(name)}" is not a name, or names two things')
        seen.add(name)
