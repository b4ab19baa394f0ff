"""Schedules, plans and p-values by look, by hand or at random."""

from fractions import Fraction

from fbcompile.design.model import Design
from fbcompile.looks.run import Observation, run_looks
from tests.generate import (
    design_of,
    family,
    random_recycling_spec,
    random_restricted_spec,
    random_spec,
)

LOOKS = ("L1", "L2", "L3")
SPENDINGS = (
    ("obrien-fleming", None),
    ("pocock", None),
    ("hwang-shih-decani", -4),
    ("power", 2),
    ("exponential", 0.5),
    ("cumulative", [0.1, 0.5, 1]),
    ("haybittle-peto", 3),
    ("split", [0.2, 0.3, 0.5]),
)


def entry(information, spending="obrien-fleming", parameter=None, **keys):
    """An entry of `interim`, at the looks L1, L2, ...; None skips one."""
    by_look = {f"L{k}": amount for k, amount in enumerate(information, 1) if amount is not None}
    return {"information": by_look, "spending": spending, "parameter": parameter, **keys}


def single(information, *spending, alpha="0.025", sides=None, look_back=False, **keys):
    """A design that tests only H."""
    looks = [f"L{k + 1}" for k in range(len(information))]
    interim = {"H": entry(information, *spending, **keys)}
    return design_of(
        alpha, F=family("H"), looks=looks, interim=interim, sides=sides, look_back=look_back
    )


def schedule_of(information, *spending, **keys):
    return single(information, *spending, **keys).plan.schedules["H"]


def observed(**by_hypothesis):
    """Lists by look, of p or (p, information, spending time); None skips a look."""

    def observation(given):
        numbers = given if isinstance(given, tuple) else (given,)
        return Observation(*(None if x is None else Fraction(str(x)) for x in numbers))

    return {
        name: {f"L{k}": observation(each) for k, each in enumerate(given, 1) if each is not None}
        for name, given in by_hypothesis.items()
    }


def run(strategy, **by_hypothesis):
    return run_looks(strategy, observed(**by_hypothesis))


def looks_of(result):
    return {name: outcome.look for name, outcome in result.hypotheses.items()}


def random_plan(rng, names):
    interim = {}
    for name in names:
        kind, parameter = rng.choice(SPENDINGS)
        information = [rng.choice((30, 45)), 70, 100]
        for index in rng.sample(range(3), 0 if isinstance(parameter, list) else rng.randint(0, 2)):
            information[index] = None
        interim[name] = entry(information, kind, parameter)
    return {"looks": LOOKS, "look_back": rng.random() < 0.5, "interim": interim}


def random_design_with_looks(rng):
    """Of any kind: plain, with retesting, with recycling or with restrictions."""
    make = rng.choice((random_spec, random_spec, random_recycling_spec, random_restricted_spec))
    spec = make(rng, families=3)
    names = [name for each in spec["families"].values() for name in each["hypotheses"]]
    return Design.from_dict(spec | random_plan(rng, names) | {"sides": rng.choice((1, 2))})


def random_observations(rng, strategy):
    return {
        name: {
            look: Observation(Fraction(f"{10 ** rng.uniform(-3.6, -1.3):.3g}"))
            for look in schedule.looks
        }
        for name, schedule in strategy.plan.schedules.items()
    }
