#!/usr/bin/env python3
"""Record the true values of random expressions from mpmath, an independent implementation.

usage: true_values.py [SEED [COUNT]] > true_values.tsv      (needs: pip install mpmath)

Each line is a scale, an expression in bc, and its value without any cut, rounded to 160 places.
"""
import random
import sys

import mpmath as mp

PLACES = 160
FUNCTIONS = {
    "sqrt": mp.sqrt, "s": mp.sin, "c": mp.cos, "a": mp.atan, "l": mp.log, "e": mp.exp,
    "tan": mp.tan, "asin": mp.asin, "acos": mp.acos, "sinh": mp.sinh, "cosh": mp.cosh,
    "tanh": mp.tanh, "log2": lambda x: mp.log(x, 2), "log10": mp.log10, "abs": abs,
}
BINARY = {
    "({} + {})": lambda a, b: a + b, "({} - {})": lambda a, b: a - b,
    "({} * {})": lambda a, b: a * b, "({} / {})": lambda a, b: a / b,
    "({} * {} / 7)": lambda a, b: a * b / 7, "({} / (1 + {}))": lambda a, b: a / (1 + b),
    "pow({}, {})": mp.power, "atan2({}, {})": mp.atan2, "max({}, {})": max,
}


def constant(rng):
    whole, fraction = rng.randrange(10 ** rng.randrange(1, 4)), rng.randrange(1000)
    text = rng.choice([f"{whole + 1}", f"{whole}.{fraction}", f"1.0{fraction}", f"{whole + 1}e-{rng.randrange(30)}"])
    return text, mp.mpf(text)


def expression(rng, depth):
    """Its text and its value. Raises an error for one that is not real, or is far from 1."""
    if depth == 0:
        return ("pi()", +mp.pi) if rng.random() < 0.1 else constant(rng)
    text, value = expression(rng, depth - 1)
    kind = rng.random()
    if kind < 0.3:
        name = rng.choice(list(FUNCTIONS))
        if name == "tanh" and abs(value) > 100:
            raise ArithmeticError("it would be rounded to 1")
        text, value = f"{name}({text})", FUNCTIONS[name](value)
    elif kind < 0.45:
        count = rng.randrange(-5, 40)
        text, value = f"({text}^{count})", value ** count
    else:
        form, (other_text, other) = rng.choice(list(BINARY)), expression(rng, rng.randrange(depth))
        text, value = form.format(text, other_text), BINARY[form](value, other)
    if not isinstance(value, mp.mpf) or not (1e-40 < abs(value) < 1e6):
        raise ArithmeticError
    return text, value


def main(seed=1, count=400):
    rng = random.Random(seed)
    mp.mp.dps = 3 * PLACES
    while count:
        try:
            text, value = expression(rng, rng.randrange(1, 5))
        except ArithmeticError:
            continue
        digits = str(int(mp.nint(abs(value) * 10 ** PLACES))).rjust(PLACES + 1, "0")
        sign = "-" if value < 0 else ""
        print(rng.choice([0, 0, 2, 5, 20, 20, 50]), text, f"{sign}{digits[:-PLACES]}.{digits[-PLACES:]}", sep="\t")
        count -= 1


main(*map(int, sys.argv[1:]))
