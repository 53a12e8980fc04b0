"""States a Roadhold model for Ipopt, by multiple shooting. It follows docs/models.md, and shares no code with Roadhold."""

import ast
import operator
from dataclasses import dataclass, field
from typing import Any

import casadi

Model = dict[str, Any]
Case = dict[str, Any]

OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
FUNCTIONS = {name: getattr(casadi, name) for name in "sin cos tan atan atan2 tanh exp log sqrt".split()}
FUNCTIONS |= {"abs": casadi.fabs, "min": casadi.fmin, "max": casadi.fmax}


class Absent(Exception):
    """A name has no value at this step, so its term does not count there."""


@dataclass
class Step:
    """The names of one step. None marks one that does not exist there."""

    values: dict[str, Any]
    before: dict[str, Any]
    named: dict[str, str]
    used: set[str] = field(default_factory=set)

    def parse(self, text: str | float) -> ast.expr:
        # Python's ** binds as a model's ^ does.
        return ast.parse(str(text).replace("^", "**"), mode="eval").body

    def value(self, text: str | float) -> Any:
        return self.walk(self.parse(text))

    def walk(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(number):
                return casadi.SX(number)
            case ast.UnaryOp(ast.USub(), operand):
                return -self.walk(operand)
            case ast.BinOp(left, sign, right):
                return OPERATORS[type(sign)](self.walk(left), self.walk(right))
            case ast.Name(name) if name in self.named:
                return self.value(self.named[name])
            case ast.Name(name):
                self.used.add(name)
                found = self.values[name]
            case ast.Call(ast.Name("prev"), [ast.Name(name)]):
                found = self.before.get(name)
            case ast.Call(ast.Name(name), arguments):
                return FUNCTIONS[name](*map(self.walk, arguments))
            case _:
                raise ValueError(f"A model has no {ast.dump(node)}.")
        if found is None:
            raise Absent
        return casadi.SX(found)

    def excesses(self, limit: str) -> list[Any]:
        """Each must be at most 0."""
        comparison = self.parse(limit)
        sides = [self.walk(side) for side in [comparison.left, *comparison.comparators]]
        pairs = zip(sides, comparison.ops, sides[1:])
        return [a - b if isinstance(sign, ast.LtE) else b - a for a, sign, b in pairs]


def advance(model: Model, step: Step) -> Any:
    """The state a step later."""
    states, dt = model["states"], model["dt"]
    before = {name: 0 for name in model["controls"]} | step.before

    def evaluate(part: str, state: Any) -> Any:
        at = Step(step.values | dict(zip(states, casadi.vertsplit(state))), before, step.named)
        return casadi.vertcat(*(at.value(model[part][name]) for name in states))

    now = casadi.vertcat(*(step.values[name] for name in states))
    if "next" in model:
        return evaluate("next", now)
    a = evaluate("rates", now)
    b = evaluate("rates", now + dt / 2 * a)
    c = evaluate("rates", now + dt / 2 * b)
    d = evaluate("rates", now + dt * c)
    return now + dt / 6 * (a + 2 * b + 2 * c + d)


class Problem:
    """One case of a model. Its unknowns are every state, step by step, and then every control."""

    def __init__(self, model: Model, case: Case) -> None:
        states, controls, last = model["states"], list(model["controls"]), model["steps"] - 1
        x, u = casadi.SX.sym("x", len(states), last + 1), casadi.SX.sym("u", len(controls), last)
        parameters = model.get("parameters", {}) | case.get("parameters", {})
        self.start = [case["state"][name] for name in states] * (last + 1)
        self.bounds: list[list[float]] = []
        self.terms = dict.fromkeys([*model["costs"], *model.get("finalCosts", {})], 0)
        self.excesses: list[tuple[str, Any]] = []
        gaps = [x[:, 0] - casadi.DM(self.start[: len(states)])]
        before = case.get("previous", {})

        for k in range(last + 1):
            own = {name: x[i, k] for i, name in enumerate(states)}
            own |= {name: u[i, k] if k < last else None for i, name in enumerate(controls)}
            given = {name: each[k] if isinstance(each, list) else each for name, each in parameters.items()}
            step = Step(own | given | {"k": k, "dt": model["dt"], "pi": casadi.pi}, before, model.get("let", {}))
            self.add_costs(step, model["costs"] | (model.get("finalCosts", {}) if k == last else {}))
            self.add_limits(step, model.get("limits", {}), set(controls) if k == 0 else None)
            if k < last:
                gaps.append(x[:, k + 1] - advance(model, step))
                self.bounds += [[float(step.value(end)) for end in model["controls"][name]] for name in controls]
            before = own

        self.unknowns = casadi.veccat(x, u)
        self.gaps = casadi.vertcat(*gaps)

    def add_costs(self, step: Step, costs: dict[str, str]) -> None:
        for name, text in costs.items():
            try:
                self.terms[name] += step.value(text)
            except Absent:
                pass

    def add_limits(self, step: Step, limits: dict[str, str], needs_one_of: set[str] | None) -> None:
        for name, text in limits.items():
            step.used.clear()
            try:
                excesses = step.excesses(text)
            except Absent:
                continue
            if needs_one_of is None or step.used & needs_one_of:
                self.excesses += [(name, excess) for excess in excesses]
