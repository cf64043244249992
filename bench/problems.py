"""Makes the problems that the benchmarks report on."""
import itertools
import json
import random
import subprocess
from pathlib import Path
from typing import Callable

Entry = dict[str, object]

GENERATED = {
    "band-100": "band --agents 100 --width 5 --domain 8",
    "band-60-wide": "band --agents 60 --width 5 --domain 14",
    "band-100-narrow": "band --agents 100 --width 3 --domain 5",
    "band-1000": "band --agents 1000 --width 3 --domain 5",
    "grid-7x20": "grid --rows 7 --columns 20 --domain 6",
    "grid-12x12": "grid --rows 12 --columns 12 --domain 8",
    "clique-8": "clique --agents 8 --domain 8",
    "random-24": "random --agents 24",
    "random-38": "random --agents 38",
    "random-50": "random --agents 50",
    "dense-28": "random --agents 28 --density 0.6",
    "random-20-domain-10": "random --agents 20 --domain 10 --density 0.5",
    "random-30-domain-10": "random --agents 30 --domain 10 --density 0.2",
    "random-70-domain-10": "random --agents 70 --domain 10 --density 0.1",
    "scale-free-60": "scale-free --agents 60 --width 3 --domain 5",
}


def with_rules(variables: list[str], values: list[int], rules: list[str]) -> str:
    return json.dumps({
        "domains": {"d": {"values": values}},
        "variables": {name: {"domain": "d", "agent": name} for name in variables},
        "constraints": {f"c{number}": {"function": f"0 if {rule} else float('inf')"}
                        for number, rule in enumerate(rules)}})


def rectangles() -> str:
    """No rectangle of a 7 x 7 board may have one of two colours at all corners. It cannot be."""
    pairs = list(itertools.combinations(range(7), 2))
    return with_rules([f"x{row}{column}" for row in range(7) for column in range(7)], [0, 1],
                      [f"not (x{top}{left} == x{top}{right} == x{low}{left} == x{low}{right})"
                       for top, low in pairs for left, right in pairs])


def radio_links() -> str:
    """The two ends of a link are 17 channels apart, and those at one mast at least three."""
    chance = random.Random(1)
    masts = [end // 8 for end in range(200)]
    ends = sorted(range(200), key=lambda end: end + chance.uniform(0, 40))
    rules = [f"abs(x{one} - x{other}) == 17" for one, other in zip(ends[::2], ends[1::2])]
    rules += [f"abs(x{one} - x{other}) >= 3" for one, other in itertools.combinations(range(200), 2)
              if masts[one] == masts[other]]
    return with_rules([f"x{end}" for end in range(200)], list(range(34)), rules)


def choices(agents: list[str], values: int, constraints: list[Entry], **sections: object) -> str:
    """The agent at position N hosts the variable xN."""
    return json.dumps({
        "domains": {"d": {"values": list(range(values))}},
        "variables": {f"x{number}": {"domain": "d", "agent": agent}
                      for number, agent in enumerate(agents)},
        "constraints": {f"c{number}": entry for number, entry in enumerate(constraints)},
        **sections})


def meetings() -> str:
    """Thirty people of five firms have their calendars, and are in one meeting at a time."""
    chance = random.Random(1)
    guests = [chance.sample(range(30), chance.randint(3, 5)) for _ in range(24)]
    calendars: list[Entry] = [
        {"owner": f"firm{person % 5}", "variables": [f"x{meeting}"],
         "costs": [chance.randrange(10) for _ in range(20)]}
        for meeting, people in enumerate(guests) for person in people]
    clashes: list[Entry] = [
        {"owner": f"firm{min(both) % 5}", "require": f"x{one} != x{other}"}
        for one, other in itertools.combinations(range(24), 2)
        if (both := set(guests[one]) & set(guests[other]))]
    return choices([f"firm{people[0] % 5}" for people in guests], 20, calendars + clashes)


def haulage() -> str:
    """Each of four hauliers has its prices, its savings on jobs that are near, and a capacity."""
    chance = random.Random(1)
    places = [complex(chance.random(), chance.random()) for _ in range(30)]
    loads = [chance.randint(2, 12) for _ in places]
    constraints: list[Entry] = []
    for firm in range(4):
        depot, owner = complex(chance.random(), chance.random()), f"firm{firm}"
        constraints += [
            {"owner": owner,
             "function": f"{30 + round(100 * abs(place - depot))} * (x{job} == {firm})"}
            for job, place in enumerate(places)]
        constraints += [
            {"owner": owner,
             "function": f"-{chance.randint(5, 25)} * (x{one} == x{other} == {firm})"}
            for one, other in itertools.combinations(range(30), 2)
            if abs(places[one] - places[other]) < 0.22]
        carried = " + ".join(f"{load} * (x{job} == {firm})" for job, load in enumerate(loads))
        constraints.append({"owner": owner, "require": f"{carried} <= {sum(loads) * 11 // 40}"})
    return choices([f"firm{job % 4}" for job in range(30)], 4, constraints)


def wifi() -> str:
    """Thirty access points of eight owners hear noise, and their neighbours on the same channel."""
    chance = random.Random(1)
    places = [complex(chance.random(), chance.random()) for _ in range(30)]
    noise: list[Entry] = [
        {"owner": f"owner{point % 8}", "variables": [f"x{point}"],
         "costs": [chance.randrange(13) for _ in range(8)]} for point in range(30)]
    harm: list[Entry] = [
        {"owner": f"owner{one % 8}", "function": f"{chance.randint(1, 20)} * (x{one} == x{other})"}
        for one, other in itertools.permutations(range(30), 2)
        if abs(places[one] - places[other]) < 0.4]
    return choices([f"owner{point % 8}" for point in range(30)], 8, noise + harm)


def charging(cars: int, hours: int) -> str:
    """Each household knows what its car draws, and the grid what its transformer can take."""
    chance = random.Random(1)
    tariff = [chance.randint(10, 25) for _ in range(hours)]
    draws = [(chance.choice([4, 7, 11]), chance.randint(1, 3)) for _ in range(cars)]
    bills: list[Entry] = []
    for car, (power, length) in enumerate(draws):
        liked = chance.randrange(hours)
        bills += [{"owner": f"house{car}", "require": f"x{car} + {length} <= {hours}"},
                  {"owner": f"house{car}", "variables": [f"x{car}"], "costs": [
                      power * sum(tariff[start:start + length]) + 8 * abs(start - liked)
                      for start in range(hours)]}]
    capacity = round(1.2 * sum(power * length for power, length in draws) / hours)
    return choices(
        [f"house{car}" for car in range(cars)], hours, bills,
        resources={"power": {"owner": "grid", "periods": hours, "capacity": capacity}},
        uses={f"car{car}": {"owner": f"house{car}", "resource": "power",
                            "amount": f"{power} if x{car} <= period < x{car} + {length} else 0"}
              for car, (power, length) in enumerate(draws)})


def priorities() -> str:
    """Transmitters must keep their distance, and a breach costs 1, 100, 10,000 or a million."""
    chance = random.Random(1)
    return choices([f"owner{number % 6}" for number in range(60)], 16, [
        {"owner": f"owner{one % 6}", "function":
         f"{100 ** chance.randrange(4)} * (abs(x{one} - x{other}) < {chance.randint(2, 7)})"}
        for one, other in itertools.combinations(range(60), 2) if chance.random() < 0.15])


def warehouses() -> str:
    """Each of 50 shops is served by one of 50 depots, and an open depot costs its rent."""
    chance = random.Random(1)
    depots, shops = ([complex(chance.random(), chance.random()) for _ in range(50)] for _ in "12")
    variables = {f"open{depot}": "flag" for depot in range(50)}
    variables |= {f"shop{shop}": "depot" for shop in range(50)}
    constraints: list[Entry] = [
        {"function": f"{chance.randint(500, 1000)} * open{depot}"} for depot in range(50)]
    for shop, place in enumerate(shops):
        constraints.append({"variables": [f"shop{shop}"],
                            "costs": [round(1000 * abs(place - depot)) for depot in depots]})
        constraints += [{"require": f"open{depot} or shop{shop} != {depot}"} for depot in range(50)]
    return json.dumps({
        "domains": {"flag": {"values": [0, 1]}, "depot": {"values": list(range(50))}},
        "variables": {name: {"domain": domain} for name, domain in variables.items()},
        "constraints": {f"c{number}": entry for number, entry in enumerate(constraints)}})


def soft_radio() -> str:
    """Near transmitters should keep their channels apart. A breach costs 1, 10, 100 or 1,000."""
    chance = random.Random(1)
    places = [complex(chance.random(), chance.random()) for _ in range(100)]
    return choices([f"owner{number % 10}" for number in range(100)], 30, [
        {"owner": f"owner{one % 10}", "function":
         f"{10 ** chance.randrange(4)} * (abs(x{one} - x{other}) < {chance.randint(2, 9)})"}
        for one, other in itertools.combinations(range(100), 2)
        if abs(places[one] - places[other]) < 0.24])


WRITTEN: dict[str, Callable[[], str]] = {
    "rectangles": rectangles, "radio-links": radio_links, "meetings": meetings, "haulage": haulage,
    "wifi": wifi, "charging-20x8": lambda: charging(20, 8),
    "charging-40x12": lambda: charging(40, 12), "priorities": priorities,
    "warehouses": warehouses, "soft-radio": soft_radio}


def make_problem(executable: str, name: str, folder: Path) -> Path:
    if name in WRITTEN:
        path = folder / f"{name}.json"
        path.write_text(WRITTEN[name]())
    else:
        path = folder / f"{name}.xml"
        if not path.exists():
            subprocess.run([executable, "generate", *GENERATED[name].split(), "--out", path],
                           check=True, capture_output=True)
    return path
