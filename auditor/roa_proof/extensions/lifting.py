"""Lifting: kinks, conditionals, division and calls become cases of polynomials."""
from __future__ import annotations

from ..formulas import KINKS, Node, expand, operate, parts
from ..limits import MAX_CASES, Memory, Work
from ..polynomials import ONE, ZERO, Poly, constant, product, variable
from ..rejection import Rejected, require
from ..system import Condition
from ..witness import Proof
from .approximations import Approximation
from .constants import Space
from .functions import PARITY, SMOOTH, F, taylor
from .intervals import Interval
from .jets import Jet, Jets
from .ratios import Ratio, add, horner


class Lifter:
    """What all cases share: the variables, x*, and the calls' numbers."""

    def __init__(self, proof: Proof) -> None:
        self.proof = proof
        claim = proof.claim
        self.space = space = Space(claim, len(proof.approximations) + len(proof.surrogates))
        self.plain = proof.at([ZERO] * len(claim.states))
        self.arguments: dict[Node, Poly] = {}
        self.memory = Memory()
        # Each call's entry, and the sign that takes the entry's value to it.
        self.calls: dict[tuple[str, Poly | Node], tuple[int, int]] = {}
        for i, entry in enumerate(proof.approximations):
            function, u = self.key(entry.term)
            if isinstance(u, Poly) and function in PARITY:
                self.calls[function, -u] = i, PARITY[function]
            self.calls[function, u] = i, 1
        cases = self.lift(claim.equilibrium, {}, Case)
        require(len(cases) == 1, "Lifting", "a kink or conditional in x* is not decided")
        self.star = [value.numerator for value in cases[0].results]
        for j, (a, r) in enumerate(zip(claim.anchor, claim.radii)):
            if r:
                self.star[j] = space.symbol("x*", constant(j), Interval(a - r, a + r))
        enclosed = {x: Jet(space.enclose(value)) for x, value in zip(claim.states, self.star)}
        ranges = {name: Interval(*ends) for name, ends in claim.parameters.items()}
        middles = {name: Jet(Interval(x.middle())) for name, x in ranges.items()}
        resting = {name: middles[name] for name in claim.resting()}
        # Each formula at x*: for all parameters, and where the sign of a divisor is taken.
        self.at_rest = Jets(enclosed | {name: Jet(x) for name, x in ranges.items()} | resting)
        self.nominal = Jets(enclosed | middles)

    def values_at_rest(self) -> dict[str, Poly]:
        resting = {name: constant(middle) for name, middle in self.proof.claim.resting().items()}
        return self.proof.at(self.star, moving=False) | resting

    def key(self, call: Node) -> tuple[str, Poly | Node]:
        u = call.args[0]
        try:
            return call.op, u if u.extensions else self.argument(u)
        except Rejected as error:
            if error.rule != "Malformed":
                raise
            return call.op, u  # It divides by 0, so it is no polynomial. A branch that no case takes may do that.

    def entry_of(self, call: Node) -> tuple[int, int]:
        """The call's number, and the sign that takes that entry's value to it."""
        found = self.calls.get(self.key(call))
        if not found:
            raise Rejected("Lifting", f"{call.op} lacks an approximation or a surrogate")
        return found

    def check_calls(self) -> None:
        """Each approximation is for a call as written. A call needs one only when a case lifts it."""
        proof = self.proof
        if not proof.approximations:
            return
        written = parts(proof.claim.dynamics + proof.claim.jumps + proof.claim.limits)
        keys = {self.key(node) for node in written if node.op in SMOOTH and node.varies}
        used = {i for key, (i, _) in self.calls.items() if key in keys}
        require(len(used) == len(proof.approximations), "Lifting", "an approximation belongs to no call")

    def argument(self, node: Node) -> Poly:
        """The value of a polynomial formula, which may have signals."""
        if node not in self.arguments:
            args = [self.argument(arg) for arg in node.args]
            value = operate(node, args) if args else expand(node, self.plain)
            self.memory.keep(len(value.terms), value.bits)
            self.arguments[node] = value
        return self.arguments[node]

    def lift(self, formulas: list[Node], values: dict[str, Poly], kind: type[Case]) -> list[Case]:
        """Runs through the formulas once for each case."""
        cases: list[Case] = []
        waiting = [""]
        while waiting:
            case = kind(self, values, waiting.pop())
            case.results = [case.result(node) for node in formulas]
            case.forget()
            cases.append(case)
            waiting += [case.letters[:i] + "n" for i in range(len(case.given), len(case.letters))]
            require(len(cases) + len(waiting) <= MAX_CASES, "Limit", "too many cases")
        return cases


class Walk:
    """The values of the names, and of the trees that have been lifted with them."""

    def __init__(self, values: dict[str, Poly]) -> None:
        self.values = values
        self.lifted: dict[Node, Ratio] = {}
        self.reciprocals: dict[Node, Ratio] = {}
        self.memory = Memory()

    def keep(self, value: Ratio) -> Ratio:
        self.memory.keep(len(value.numerator.terms), value.numerator.bits)
        return value


class Case:
    """One run. It takes the given branches, and then p at each split."""

    def __init__(self, lifter: Lifter, values: dict[str, Poly], given: str) -> None:
        self.lifter = lifter
        self.space = lifter.space
        self.walk = Walk(values)
        self.given: str = given
        self.letters: str = ""
        self.guards: list[Poly] = []
        self.positive: list[Poly] = []  # The guards that are above 0, since a conditional took `then` on them.
        self.errors: dict[str, Poly] = {}  # The hypotheses error.i so far.
        self.factors: list[Poly] = []
        self.expanded: dict[int, Ratio] = {}
        self.centres: dict[tuple[str, Poly, Poly], Ratio] = {}
        self.conditions: dict[str, Condition] = {}
        self.results: list[Ratio] = []

    def suffix(self) -> str:
        return "." + self.letters if self.letters else ""

    def demand(self, name: str, target: Poly, strict: bool = False) -> None:
        condition = Condition(self.space.simplify(target), list(self.guards), strict, dict(self.errors))
        self.conditions[name + self.suffix()] = condition

    def result(self, node: Node) -> Ratio:
        """What stands for a whole formula."""
        return self.lift(node)

    def forget(self) -> None:
        """A finished case needs only its results."""
        self.walk = Walk({})

    def lift(self, node: Node) -> Ratio:
        """Lifting a tree again would meet only known guards, factors and calls."""
        walk = self.walk
        if node not in walk.lifted:
            value = self.operate(node)
            walk.lifted[node] = walk.keep(Ratio(self.space.simplify(value.numerator), value.factors))
        return walk.lifted[node]

    def operate(self, node: Node) -> Ratio:
        Work.spend(50)
        if node.op == "pi":
            return Ratio(self.space.pi)
        if not node.args:
            return Ratio(expand(node, self.walk.values))
        if node.op == "if":
            return self.conditional(*node.args)
        if node.op == "sat":
            u, low, high = node.args
            raised = self.kink("max", self.lift(u), self.lift(low))
            return self.kink("min", raised, self.lift(high))
        if node.op == "/":
            return self.lift(node.args[0]) * self.reciprocal(node.args[1])
        if node.op in SMOOTH:
            return self.call(node)
        args = [self.lift(arg) for arg in node.args]
        a = args[0]
        b = args[-1]
        if node.op in KINKS:
            return self.kink(node.op, a, b)
        if node.op == "+":
            return add(args)
        if node.op in ("neg", "-"):
            return -a
        if node.op == "*":
            return a * b
        return a ** int(node.value)

    def kink(self, op: str, a: Ratio, b: Ratio) -> Ratio:
        if op == "abs":
            return a if self.not_negative(a) else -a
        return a if self.not_negative(a - b) == (op == "max") else b

    def not_negative(self, test: Ratio) -> bool:
        """True if the test is >= 0 in this case, and False if it is <= 0."""
        n = self.space.simplify(test.numerator)
        if self.space.surely_not_negative(n):
            return True
        if self.space.surely_not_negative(-n):
            return False
        for guard in self.guards:
            if q := n.multiple_of(guard):
                return q > 0
        return self.split(n)

    def conditional(self, a: Node, b: Node, then: Node, otherwise: Node) -> Ratio:
        """Only the branch that is taken is lifted."""
        left = self.lift(a)
        right = self.lift(b)
        return self.lift(then if self.is_positive(right - left) else otherwise)

    def is_positive(self, test: Ratio) -> bool:
        """True if the test is > 0 in this case, and False if it is <= 0. A guard >= 0 can show only the second."""
        n = self.space.simplify(test.numerator)
        if self.space.surely_not_negative(-n) or any(n.multiple_of(guard) < 0 for guard in self.guards):
            return False
        if self.space.surely_positive(n) or any(n.multiple_of(known) > 0 for known in self.positive):
            return True
        if not self.split(n):
            return False
        self.positive.append(n)
        return True

    def split(self, n: Poly) -> bool:
        """Adds the guard n in branch p, where it returns True, and -n in branch n."""
        split = len(self.letters)
        letter = self.given[split] if split < len(self.given) else "p"
        self.letters += letter
        self.guards.append(n if letter == "p" else -n)
        return letter == "p"

    def reciprocal(self, node: Node) -> Ratio:
        walk = self.walk
        if node not in walk.reciprocals:
            walk.reciprocals[node] = walk.keep(self.invert(node))
        return walk.reciprocals[node]

    def invert(self, node: Node) -> Ratio:
        if node.op == "*":
            left, right = map(self.reciprocal, node.args)
            return left * right
        if node.op == "^" and node.value:
            return self.reciprocal(node.args[0]) ** int(node.value)
        b = self.lift(node)
        if self.needs_no_factor(node, b.numerator):
            return Ratio(b.denominator() * self.space.reciprocal(b.numerator))
        sign = self.lifter.nominal[node].value.sign()
        require(sign, "Lifting", "a divisor may be 0 at the equilibrium")
        factor = b.numerator.scaled(sign)
        above = b.denominator().scaled(sign)
        for known in self.factors:
            if (q := factor.multiple_of(known)) > 0:
                return Ratio(above.scaled(1 / q), [known])
        if not self.space.surely_positive(factor):
            self.demand(f"denominator.{len(self.factors)}", factor, True)
        self.factors.append(factor)
        return Ratio(above, [factor])

    def needs_no_factor(self, divisor: Node, numerator: Poly) -> bool:
        """Whether rule 1 of division applies."""
        return self.space.is_constant(numerator)

    def constant_call(self, node: Node) -> Ratio:
        u = self.lift(node.args[0])
        below = map(self.space.reciprocal, u.factors.elements())
        c = product([u.numerator, *below]) if u.numerator.terms else ZERO
        return Ratio(self.space.call(node.op, c))

    def call(self, node: Node) -> Ratio:
        if not node.varies:
            return self.constant_call(node)
        i, sign = self.lifter.entry_of(node)
        if i not in self.expanded:
            self.expanded[i] = self.expand_call(i)
        return self.expanded[i] if sign > 0 else -self.expanded[i]

    def expand_call(self, i: int) -> Ratio:
        space = self.space
        entry = self.lifter.proof.approximations[i]
        function = entry.term.op
        u = self.lift(entry.term.args[0])
        if space.is_constant(u.numerator) and not u.factors:
            return Ratio(space.call(function, u.numerator))
        self.demand(f"low.{i}", (u - Ratio(constant(entry.low))).numerator)
        self.demand(f"high.{i}", (Ratio(constant(entry.high)) - u).numerator)
        w = variable(space.first_remainder + i).scaled(entry.remainder)
        if not entry.order:
            return Ratio(constant(entry.slope) + w) * u
        offset = variable(space.first_offset + i).scaled(entry.remainder)
        middle = constant((entry.low + entry.high) / 2)
        a = self.centre(u, entry)
        if a and space.is_constant(a.numerator) and not a.factors:
            return self.about(entry, u, a.numerator, w, self.step(u, a))
        if not a or entry.order > 1:
            return self.about(entry, u, middle, w)
        key = function, a.numerator, space.simplify(a.denominator())
        if key not in self.centres:
            self.centres[key] = self.about(entry, a, middle, offset)
        return self.q(entry, u) + self.centres[key] - self.q(entry, a) + Ratio(w) * self.step(u, a)

    def step(self, u: Ratio, centre: Ratio) -> Ratio:
        """u - centre, without its terms at d = 0, which add up to 0."""
        step = u - centre
        return Ratio(step.numerator - step.numerator.at_zero(self.space.d), step.factors.elements())

    def centre(self, u: Ratio, entry: Approximation) -> Ratio | None:
        space = self.space
        above = u.numerator.at_zero(space.d)
        below = [f.at_zero(space.d) for f in u.factors.elements()]
        if not (space.is_steady(above) and all(map(space.surely_positive, below))):
            return None
        value = space.enclose(above)
        for factor in below:
            value /= space.enclose(factor)
        if value.low < entry.low or value.high > entry.high:
            return None
        if not above.terms:
            return Ratio(ZERO)
        moved = [space.reciprocal(f) for f in below if space.is_constant(f)]
        return Ratio(space.simplify(product([above, *moved])), [f for f in below if not space.is_constant(f)])

    @staticmethod
    def q(entry: Approximation, u: Ratio) -> Ratio:
        return horner([Ratio(constant(entry.q.coefficient(j))) for j in range(entry.q.degree + 1)], u)

    def about(self, entry: Approximation, u: Ratio, a: Poly, last: Poly, step: Ratio | None = None) -> Ratio:
        """T(u, a, w) for a constant a, where last is remainder * w."""
        function = entry.term.op
        point = [a, self.space.call(function, a), self.space.partner(function, a) if entry.order > 1 else ZERO]
        errors = [Ratio(self.space.simplify(p.at(point, ONE))) for p in taylor(F - entry.q, entry.order, function)]
        return self.q(entry, u) + horner([*errors, Ratio(last)], step or u - Ratio(a))


class EquilibriumCase(Case):
    """For the rule Equilibrium: each call is a constant."""

    def call(self, node: Node) -> Ratio:
        return self.constant_call(node)
