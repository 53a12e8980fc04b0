"""Models that differ in what they ask of a solver. Each function gives a model, and a way to draw a case of it."""

from collections.abc import Callable

from transcribe import Case, Model

Between = Callable[[float, float], float]
Sampled = tuple[Model, Callable[[Between], Case]]


def pendulum() -> Sampled:
    """Unstable, on a rail that is too short."""
    return {
        "states": ["x", "v", "tilt", "spin"],
        "controls": {"force": [-15, 15]},
        "steps": 25,
        "dt": 0.04,
        "let": {"push": "(force + 0.2 * sin(tilt) * (0.5 * spin^2 - 9.81 * cos(tilt))) / (1 + 0.2 * sin(tilt)^2)"},
        "rates": {"x": "v", "v": "push", "tilt": "spin", "spin": "(9.81 * sin(tilt) - push * cos(tilt)) / 0.5"},
        "costs": {"upright": "20 * (1 - cos(tilt))", "home": "x^2", "effort": "0.01 * force^2"},
        "finalCosts": {"still": "v^2 + spin^2"},
        "limits": {"rail": "-0.3 <= x <= 0.3"},
    }, lambda between: {"state": {"x": between(0, 0.2), "v": between(-0.2, 0.3), "tilt": between(0.05, 0.25), "spin": 0}}


def house() -> Sampled:
    """Nearly a linear program, in large units, with a price for each step."""
    return {
        "states": ["air", "walls"],
        "controls": {"heat": [0, 6000]},
        "steps": 24,
        "dt": 1,
        "parameters": {"price": 0.3, "outside": 5},
        "next": {
            "air": "air + dt * (0.0005 * heat + 0.3 * (walls - air) + 0.05 * (outside - air))",
            "walls": "walls + dt * (0.06 * (air - walls) + 0.01 * (outside - walls))",
        },
        "costs": {"bill": "price * heat / 1000", "wear": "1e-8 * heat^2"},
        "limits": {"warm": "air >= 19", "cool": "air <= 23"},
    }, lambda between: {
        "state": {"air": between(19, 22), "walls": between(16, 20)},
        "parameters": {"price": [between(0.05, 0.6) for _ in range(24)], "outside": between(-8, 8)},
    }


def drone() -> Sampled:
    """Twelve states, four controls, and limits on its lean and its speed."""
    states = "x y z vx vy vz roll pitch yaw p q r".split()
    return {
        "states": states,
        "controls": {rotor: [0, 5] for rotor in ["front", "back", "left", "right"]},
        "steps": 15,
        "dt": 0.08,
        "parameters": {"mass": 1},
        "let": {"lift": "(front + back + left + right) / mass", "turn": "q * sin(roll) + r * cos(roll)"},
        "rates": {
            **{axis: f"v{axis}" for axis in "xyz"},
            "vx": "lift * (cos(roll) * sin(pitch) * cos(yaw) + sin(roll) * sin(yaw))",
            "vy": "lift * (cos(roll) * sin(pitch) * sin(yaw) - sin(roll) * cos(yaw))",
            "vz": "lift * cos(roll) * cos(pitch) - 9.81",
            "roll": "p + turn * tan(pitch)",
            "pitch": "q * cos(roll) - r * sin(roll)",
            "yaw": "turn / cos(pitch)",
            "p": "12 * (left - right) - 0.8 * q * r",
            "q": "12 * (back - front) + 0.8 * p * r",
            "r": "0.7 * (front + back - left - right)",
        },
        "costs": {
            "place": "4 * (x^2 + y^2 + z^2)",
            "heading": "yaw^2",
            "calm": "0.05 * (p^2 + q^2 + r^2)",
            **{rotor: f"0.3 * ({rotor} - mass * 9.81 / 4)^2" for rotor in ["front", "back", "left", "right"]},
        },
        "finalCosts": {"still": "2 * (vx^2 + vy^2 + vz^2)"},
        "limits": {"lean": "cos(roll) * cos(pitch) >= cos(pi / 8)", "speed": "vx^2 + vy^2 + vz^2 <= 6"},
    }, lambda between: {
        "state": dict.fromkeys(states, 0) | {name: between(-2, 2) for name in "xyz"} | {"yaw": between(-0.5, 0.5)},
        "parameters": {"mass": between(0.8, 1.2)},
    }


def chain() -> Sampled:
    """32 states and 16 controls: masses joined by stiffening springs."""
    links = range(16)
    places = ["0", *(f"x{i}" for i in links), "0"]
    return {
        "states": [f"{kind}{i}" for i in links for kind in "xv"],
        "controls": {f"f{i}": [-0.6, 0.6] for i in links},
        "steps": 8,
        "dt": 0.2,
        "let": {f"pull{i}": f"({b} - {a}) + ({b} - {a})^3" for i, (a, b) in enumerate(zip(places, places[1:]))},
        "next": {f"x{i}": f"x{i} + dt * v{i}" for i in links}
        | {f"v{i}": f"v{i} + dt * (pull{i + 1} - pull{i} + f{i} - 0.2 * v{i})" for i in links},
        "costs": {f"mass{i}": f"x{i}^2 + 0.2 * v{i}^2 + 0.1 * f{i}^2" for i in links},
        "limits": {"power": " + ".join(f"f{i}^2" for i in links) + " <= 2"},
    }, lambda between: {"state": {f"{kind}{i}": between(-0.4, 0.4) for i in links for kind in "xv"}}


def ferry() -> Sampled:
    """No sum of squares: a reward, a bump and a logarithm. A higher bump would make waiting a second optimum."""
    return {
        "states": ["x", "y", "psi"],
        "controls": {"speed": [0, 3], "helm": [-0.5, 0.5]},
        "steps": 20,
        "dt": 0.5,
        "parameters": {"current": 0.5, "buoy": 3},
        "rates": {"x": "speed * cos(psi)", "y": "speed * sin(psi) + current * tanh(x / 5)", "psi": "helm * speed / 2"},
        "costs": {
            "progress": "-2 * speed * cos(psi)",
            "fuel": "0.1 * speed^2.5 + 0.1 * speed^2",
            "buoy": "2 * exp(-((x - 10)^2 + (y - buoy)^2) / 8)",
            "lane": "log(1 + y^2)",
            "helm": "3 * helm^2",
        },
        "finalCosts": {"berth": "sqrt(1 + (y + 1)^2)"},
        "limits": {"shoal": "y >= -0.4 - 0.02 * k"},
    }, lambda between: {
        "state": {"x": between(-2, 2), "y": between(0, 1), "psi": between(-0.1, 0.3)},
        "parameters": {"current": between(-0.5, 0.5), "buoy": between(1.5, 3)},
    }


def conveyor() -> Sampled:
    """Each use of prev: a command that acts a step late, a rate limit, and a cost on a state's change."""
    return {
        "states": ["place", "speed"],
        "controls": {"drive": [-2, 2], "brake": [0, "strength * min(1, max(0, k - 3))"]},
        "steps": 18,
        "dt": 0.2,
        "parameters": {"goal": 0, "strength": 0.5},
        "next": {"place": "place + dt * speed", "speed": "speed + dt * (prev(drive) - brake * tanh(speed))"},
        "costs": {
            "goal": "(place - goal)^2",
            "jolt": "4 * (speed - prev(speed))^2",
            "change": "0.5 * (drive - prev(drive))^2",
            "heat": "0.1 * prev(drive)^2 + 0.2 * brake^2",
        },
        "finalCosts": {"rest": "30 * (place - prev(place))^2"},
        "limits": {"slew": "-0.5 <= drive - prev(drive) <= 0.5", "fast": "speed <= 1.6"},
    }, lambda between: {
        "state": {"place": 0, "speed": between(0, 1)},
        "parameters": {"goal": between(1, 5), "strength": between(0.2, 1)},
        **({"previous": {"drive": between(-0.8, 0.8), "brake": 0}} if between(0, 1) < 0.6 else {}),
    }


def arm() -> Sampled:
    """Its aim counts at the last step alone, and the hand must stay above a table."""
    return {
        "states": ["shoulder", "elbow"],
        "controls": {"swing": [-1.5, 1.5], "bend": [-1.5, 1.5]},
        "steps": 12,
        "dt": 0.15,
        "parameters": {"gx": 1, "gy": 0.5, "care": 100},
        "let": {"hx": "cos(shoulder) + 0.8 * cos(shoulder + elbow)", "hy": "sin(shoulder) + 0.8 * sin(shoulder + elbow)"},
        "rates": {"shoulder": "swing", "elbow": "bend"},
        "costs": {"effort": "swing^2 + 0.5 * bend^2"},
        "finalCosts": {"reach": "care * ((hx - gx)^2 + (hy - gy)^2)", "aim": "5 * (atan2(hy, hx) - atan(gy / gx))^2"},
        "limits": {"table": "hy >= 0.2", "cable": "swing + bend >= -0.7"},
    }, lambda between: {
        "state": {"shoulder": between(1, 1.5), "elbow": between(-1.4, -0.8)},
        "parameters": {"gx": between(0.9, 1.4), "gy": between(-0.2, 0.5), "care": between(30, 300)},
    }


def reactor() -> Sampled:
    """A reward for the yield, with states that differ in size by hundreds."""
    return {
        "states": ["feed", "product", "kelvin"],
        "controls": {"flow": [0.1, 2], "jacket": [280, 380]},
        "steps": 30,
        "dt": 0.1,
        "let": {"reaction": "feed * exp(12 - 4000 / kelvin)", "decay": "product * exp(14 - 5400 / kelvin)"},
        "rates": {
            "feed": "flow * (1 - feed) - reaction",
            "product": "reaction - decay - flow * product",
            "kelvin": "flow * (310 - kelvin) + 30 * reaction + 2 * (jacket - kelvin)",
        },
        "costs": {"sales": "-10 * flow * product", "supply": "2 * flow^2", "steam": "0.0003 * (jacket - 300)^2"},
        "finalCosts": {"stock": "-30 * product"},
        "limits": {"hot": "kelvin <= 345"},
    }, lambda between: {"state": {"feed": between(0.2, 0.9), "product": between(0, 0.5), "kelvin": between(310, 340)}}


def train() -> Sampled:
    """A long horizon, with costs that switch on."""
    return {
        "states": ["s", "v"],
        "controls": {"pull": [-0.8, 0.6]},
        "steps": 150,
        "dt": 1,
        "parameters": {"distance": 2000, "hill": 0.05},
        "rates": {"s": "v", "v": "pull - 0.0002 * v * abs(v) - hill * sin(s / 300)"},
        "costs": {"energy": "max(0, pull)^2", "brakes": "0.2 * min(0, pull)^2", "noise": "0.01 * max(0, v - 15)^2"},
        "finalCosts": {"platform": "0.01 * (s - distance)^2", "stop": "v^2"},
        "limits": {"line": "v <= 18", "power": "pull * v <= 6"},
    }, lambda between: {
        "state": {"s": 0, "v": between(0, 10)},
        "parameters": {"distance": between(1500, 2300), "hill": between(-0.08, 0.08)},
    }


def racer() -> Sampled:
    """Progress is rewarded, so the friction circle and the road's edges bind nearly everywhere."""
    return {
        "states": ["s", "n", "angle", "v"],
        "controls": {"bend": [-0.2, 0.2], "a": [-9, 4]},
        "steps": 25,
        "dt": 0.12,
        "parameters": {"road": 0, "grip": 9},
        "let": {"pace": "v * cos(angle) / (1 - n * road)"},
        "rates": {"s": "pace", "n": "v * sin(angle)", "angle": "v * bend - road * pace", "v": "a"},
        "costs": {"smooth": "300 * (bend - prev(bend))^2 + 0.01 * (a - prev(a))^2"},
        "finalCosts": {"progress": "-s", "aligned": "50 * angle^2"},
        "limits": {"tyres": "a^2 + (v^2 * bend)^2 <= grip^2", "edges": "-2 <= n <= 2"},
    }, lambda between: {
        "state": {"s": 0, "n": between(-1, 1), "angle": between(-0.05, 0.05), "v": between(10, 18)},
        "parameters": {"road": [0] * 8 + [between(-0.04, 0.04)] * 17, "grip": between(7, 10)},
        "previous": {"bend": 0, "a": between(-1, 1)},
    }


def allocation() -> Sampled:
    """The shortest horizon, with more limits than controls."""
    return {
        "states": ["yaw"],
        "controls": {"left": [-1, 1], "right": [-1, 1]},
        "steps": 2,
        "dt": 1,
        "parameters": {"wanted": 0},
        "next": {"yaw": "yaw + right - left"},
        "costs": {"thrust": "(left + right - wanted)^2", "waste": "0.01 * (left^4 + right^4)"},
        "finalCosts": {"straight": "2 * yaw^2"},
        "limits": {"battery": "left^2 + right^2 <= 1.2", "ahead": "left + right >= 0.1", "spin": "-1 <= yaw <= 1"},
    }, lambda between: {"state": {"yaw": between(-2, 2)}, "parameters": {"wanted": between(-1, 2.5)}}


MODELS = {
    make.__name__: make
    for make in [pendulum, house, drone, chain, ferry, conveyor, arm, reactor, train, racer, allocation]
}
