"""The grammar of rules and their arithmetic, against Python's own on exact fractions."""

import random
import re
from fractions import Fraction

import numpy as np
import pytest

from gearopt import InputError
from gearopt.request.rules.evaluation import holds
from gearopt.request.rules.parsing import parse_rule, parse_rules

NAMES = ("driver1", "driver2", "driven1", "module1")
MODULES = [Fraction(text) for text in ("0.3", "0.7", "1.25", "2", "127/240")]


def random_term(pick, depth):
    if not depth or pick.random() < 0.25:
        return pick.choice([*NAMES, "2", "3", "20", "0.1", "1.25"])
    left, sign = random_term(pick, depth - 1), pick.choice("+-*%")
    right = random_term(pick, 0 if sign == "%" else depth - 1)
    return pick.choice(["{} {} {}", "({} {} {})", "-({} {} {})"]).format(left, sign, right)


def random_rule(pick, depth):
    if not depth:
        return f"{random_term(pick, 2)} {pick.choice(['<', '<=', '>', '>=', '==', '!='])} {random_term(pick, 1)}"
    form = pick.choice(["{} and {}", "{} or {}", "not {} and {}", "not ({} or {})", "({} or {})"])
    return form.format(random_rule(pick, depth - 1), random_rule(pick, pick.randrange(depth)))


def test_random_rules_mean_what_they_do_on_exact_fractions():
    pick = random.Random(1)
    for _ in range(200):
        text = random_rule(pick, pick.randrange(3))
        trains = [{name: pick.randint(1, 12) for name in NAMES} | {"module1": pick.choice(MODULES)} for _ in range(15)]
        exact = compile(re.sub(r"\d+\.\d+", r"Fraction('\g<0>')", text), "rule", "eval")
        expected = [eval(exact, {"Fraction": Fraction}, train) for train in trains]
        columns = {name: np.array([train[name] for train in trains]) for name in NAMES}
        columns["module1"] = columns["module1"].astype(float)
        condition = parse_rule(text, NAMES).condition
        assert np.broadcast_to(holds(condition, columns), 15).tolist() == expected, text
        assert holds(condition, trains[0]) == expected[0], text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Driver1 × 2 − 1 ≥ 1997", True),
        ("driver1 = 999 AND driver1 <> 5", True),
        ("5 < driver1 <= 998", False),
        ("not 5 < driver1 <= 998", True),
        ("driver1 % (driver1 - 999) == 999", True),
        (f"{' * '.join(['driver1'] * 12)} + 1 > {' * '.join(['driver1'] * 12)}", True),
        (f"{' * '.join(['driver1'] * 12)} % 1000 == 1", True),
    ],
)
def test_other_spellings_chains_and_large_products(text, expected):
    condition = parse_rule(text, NAMES).condition
    assert holds(condition, {"driver1": 999}) == expected
    assert holds(condition, {"driver1": np.array([999], dtype=np.int16)}).tolist() == [expected]


@pytest.mark.parametrize(
    ("text", "pointed_at", "said"),
    [
        ("driven1 / driver1 < 3", "/ driver1 < 3", "no division"),
        ("driver1 ** 2 < 3", "** 2 < 3", "no powers"),
        ("2 < drivr2", "drivr2", "Did you mean 'driver2'"),
        ("driver > 2", "driver > 2", "driver1 to driver2"),
        ("driver1 + 2", "", "expected a comparison"),
        ("driver1 > 2 and 3", "", "expected a comparison"),
        ("driver1 >", "", "expected a name or a number"),
        ("", "", "expected a name or a number"),
        ("2 < (driver1 + 1", "(driver1 + 1", "never closed"),
        ("driver1 > 2)", ")", "closes nothing"),
        ("(driver1 > 2) + 1 > 0", "+ 1 > 0", "takes numbers"),
        ("driver1 % 0 == 1", "% 0 == 1", "divided by 0"),
        ("module1 > 1,5", ",5", "takes a point"),
        ("module1 > 2mm", "mm", "no unit"),
        ("max(driver1, 2) > 3", "max(driver1, 2) > 3", "not a name"),
        ("driver1.real > 3", ".real > 3", "expected a comparison|expected an operator"),
    ],
)
def test_an_error_points_at_its_place(text, pointed_at, said):
    with pytest.raises(InputError, match=said) as refusal:
        parse_rule(text, NAMES)
    _, shown, pointer = str(refusal.value).split("\n")
    assert shown[pointer.index("^") :] == pointed_at


@pytest.mark.parametrize(
    "rules",
    [
        "driver1 > " + "1+" * 1000 + "1",
        "driver1 > " + "-" * 300 + "1",
        "(" * 30 + "driver1 > 1" + ")" * 30,
        "driver1 > " + "9" * 13,
        "driver1 > " + "2*" * 17 + "2",
        [f"driver1 != {teeth}" for teeth in range(51)],
    ],
)
def test_size_is_limited(rules):
    with pytest.raises(InputError, match=r"limit|at most|over"):
        parse_rules(rules, NAMES)
