"""Solves the classic problem with Ipopt or FATROP, through CasADi, with every function compiled.

Each line of stdin asks for one pass: {"solver", "options", "problems"}. Each line of stdout answers with the times in
microseconds, the costs and the iterations. The times are the solvers' own, so Python's overhead is left out.
"""

import json
import math
import os
import sys
from functools import cache

import casadi as ca

LF = 2.67
MAX_STEERING = math.radians(25)
TOLERANCE = 1e-4


def advance(state: ca.SX, control: ca.SX, path: ca.SX, dt: float) -> ca.SX:
    x, y, psi, v, _, epsi = ca.vertsplit(state[:6])
    height = path[0] + x * (path[1] + x * (path[2] + x * path[3]))
    slope = path[1] + x * (2 * path[2] + x * 3 * path[3])
    next_psi = psi + v * control[0] * dt / LF
    return ca.vertcat(
        x + v * ca.cos(psi) * dt,
        y + v * ca.sin(psi) * dt,
        next_psi,
        v + control[1] * dt,
        height - y + v * ca.sin(epsi) * dt,
        next_psi - ca.atan(slope),
    )


class Rival:
    """Multiple shooting, with variables and constraints in the order of the steps, as FATROP needs them."""

    def __init__(self, solver: str, options: dict) -> None:
        steps, dt, weights = options["steps"], options["dt"], options["weights"]
        if weights["cteChange"] or weights["headingChange"]:
            raise ValueError("The rivals are set up without the cteChange and headingChange terms.")
        # FATROP's costs may not span two steps, so its state carries the control before. Ipopt needs no such thing.
        carried = 2 if solver == "fatrop" else 0
        start, path = ca.SX.sym("start", 6), ca.SX.sym("path", 4)
        states = [ca.SX.sym(f"state{k}", 6 + carried) for k in range(steps)]
        controls = [ca.SX.sym(f"control{k}", 2) for k in range(steps - 1)]

        cost, variables, constraints, limits, guess = 0, [], [], [], []
        coasting = start
        for k, state in enumerate(states):
            cost += weights["cte"] * state[4] ** 2 + weights["heading"] * state[5] ** 2
            cost += weights["speed"] * (state[3] - options["targetSpeed"]) ** 2
            variables.append(state)
            limits += [math.inf] * (6 + carried)
            guess += [coasting, ca.SX.zeros(carried)]
            if k == steps - 1:
                break
            control = controls[k]
            cost += weights["steering"] * control[0] ** 2 + weights["acceleration"] * control[1] ** 2
            if k > 0:
                change = control - (state[6:] if carried else controls[k - 1])
                cost += weights["steeringChange"] * change[0] ** 2 + weights["accelerationChange"] * change[1] ** 2
            variables.append(control)
            limits += [MAX_STEERING, 1]
            guess.append(ca.SX.zeros(2))
            coasting = advance(coasting, ca.SX.zeros(2), path, dt)
            following = advance(state, control, path, dt)
            constraints.append(states[k + 1] - (ca.vertcat(following, control) if carried else following))
            if k == 0:
                constraints.append(state - ca.vertcat(start, ca.SX.zeros(carried)))

        given, equalities = ca.vertcat(start, path), ca.vertcat(*constraints)
        problem = {"x": ca.vertcat(*variables), "p": given, "f": cost, "g": equalities}
        self.name = solver
        self.limits = ca.DM(limits)
        # The same cold start as Roadhold's: the states that no steering and no acceleration lead to.
        self.guess = ca.Function("guess", [given], [ca.vertcat(*guess)])
        self.solve = ca.nlpsol(f"{solver}{steps}", solver, problem, settings(solver, equalities.numel()))

    def run(self, problem: dict) -> dict:
        state = problem["state"]
        given = [state[key] for key in ("x", "y", "psi", "v", "cte", "epsi")] + problem["path"]
        found = self.solve(x0=self.guess(given), p=given, lbx=-self.limits, ubx=self.limits, lbg=0, ubg=0)
        stats = self.solve.stats()
        if not stats["success"]:
            raise RuntimeError(f"{self.name} failed with {stats['return_status']} on {problem}")
        own = stats.get("fatrop")
        return {
            "time": 1e6 * (own["time_total"] if own else stats["t_wall_total"]),
            "cost": float(found["f"]),
            "iterations": own["iterations_count"] if own else stats["iter_count"],
        }


def settings(solver: str, equalities: int) -> dict:
    common = {
        "print_time": False,
        "record_time": True,
        "jit": True,
        "compiler": "shell",
        "jit_options": {"flags": ["-O3", "-march=native"]},
    }
    if solver == "ipopt":
        return {**common, "ipopt": {"tol": TOLERANCE, "print_level": 0, "sb": "yes"}}
    own = {"tol": TOLERANCE, "mu_init": 0.1, "print_level": 0}
    return {**common, "structure_detection": "auto", "equality": [True] * equalities, "fatrop": own}


@cache
def rival(solver: str, options: str) -> Rival:
    return Rival(solver, json.loads(options))


def main() -> None:
    # The solvers print from C, so the answers get a copy of stdout to themselves.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    for line in sys.stdin:
        request = json.loads(line)
        chosen = rival(request["solver"], json.dumps(request["options"]))
        print(json.dumps([chosen.run(problem) for problem in request["problems"]]), file=answers, flush=True)


if __name__ == "__main__":
    main()
