"""Writes __test__/fixtures/optima: seeded cases of the models in models.py, each with Ipopt's optimum.

    pip install -r bench/requirements.txt && python scripts/optima/make.py [MODEL...]
"""

import json
import random
import sys
from pathlib import Path

import casadi
from models import MODELS
from transcribe import Case, Model, Problem

FOLDER = Path(__file__).parents[2] / "__test__" / "fixtures" / "optima"
CASES = 8
STARTS = 4
OPTIONS = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-10, "bound_relax_factor": 0}}


def optimum(model: Model, case: Case, draw: random.Random) -> Case | None:
    """None unless every start ends at one cost, as a local solver cannot be held to one optimum of several."""
    problem = Problem(model, case)
    excesses = casadi.vertcat(casadi.SX(0, 1), *(excess for _, excess in problem.excesses))
    terms = casadi.vertcat(*problem.terms.values())
    nlp = {"x": problem.unknowns, "f": casadi.sum1(terms), "g": casadi.vertcat(problem.gaps, excesses)}
    solver = casadi.nlpsol("ipopt", "ipopt", nlp, OPTIONS)
    free = len(problem.start)
    results = []
    for _ in range(STARTS):
        results.append(
            solver(
                x0=problem.start + [draw.uniform(*bounds) for bounds in problem.bounds],
                lbx=[-casadi.inf] * free + [low for low, _ in problem.bounds],
                ubx=[casadi.inf] * free + [high for _, high in problem.bounds],
                lbg=[0] * problem.gaps.numel() + [-casadi.inf] * excesses.numel(),
                ubg=0,
            )
        )
        cost = float(results[0]["f"])
        if not solver.stats()["success"] or abs(float(results[-1]["f"]) - cost) > 1e-6 * max(1, abs(cost)):
            return None
    best = results[0]
    shares = casadi.Function("terms", [problem.unknowns], [terms])(best["x"]).elements()
    multipliers = best["lam_g"].elements()[problem.gaps.numel() :]

    def rounded(names: list[str], values: list[float]) -> dict[str, float]:
        return {name: float(f"{value:.7g}") for name, value in zip(names, values)}

    return case | {
        "cost": float(f"{cost:.10g}"),
        "control": rounded(model["controls"], best["x"].elements()[free:]),
        "costTerms": rounded(list(problem.terms), shares),
        "binding": sorted({name for (name, _), price in zip(problem.excesses, multipliers) if price > 1e-2}),
    }


def write(name: str) -> None:
    model, sample = MODELS[name]()
    draw = random.Random(name)
    cases, tries = [], 0
    while len(cases) < CASES:
        tries += 1
        if tries > 5 * CASES:
            sys.exit(f"Too few cases of {name} have one clear optimum.")
        found = optimum(model, sample(lambda low, high: round(draw.uniform(low, high), 3)), draw)
        cases += [found] if found else []
    lines = ",\n".join(json.dumps(case) for case in cases)
    (FOLDER / f"{name}.json").write_text(f'{{"model": {json.dumps(model)},\n"cases": [\n{lines}\n]}}\n')
    print(f"{name}: {CASES} of {tries} cases kept, {sum(bool(case['binding']) for case in cases)} with a binding limit")


for each in sys.argv[1:] or MODELS:
    write(each)
