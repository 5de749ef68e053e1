#!/usr/bin/env python3
"""Record values of the math library from mpmath, an independent implementation.

usage: record.py [SEED [RANDOM_COUNT]] > values.tsv      (needs: pip install mpmath)

Each line is a scale, a call, and the true value truncated to that scale, as bc prints it.
"""
import random
import sys
from fractions import Fraction

import mpmath as mp

FUNCTIONS = {
    "s": mp.sin, "c": mp.cos, "a": mp.atan, "l": mp.log, "e": mp.exp,
    "j": lambda n, x: mp.besselj(int(n), x, maxprec=10**6, maxterms=10**6),
    "tan": mp.tan, "asin": mp.asin, "acos": mp.acos, "atan2": mp.atan2,
    "sinh": mp.sinh, "cosh": mp.cosh, "tanh": mp.tanh,
    "log2": lambda x: mp.log(x, 2), "log10": mp.log10, "log": mp.log,
    "pow": mp.power, "root": lambda x, n: mp.sign(x) * mp.power(abs(x), 1 / n), "pi": lambda: +mp.pi,
}


def truncated(name, arguments, scale):
    """The digits, at a precision well past the scale and the arguments' length."""
    def at(digits):
        with mp.workdps(digits):
            exact = [mp.mpf(x.numerator) / x.denominator for x in map(Fraction, arguments)]
            return FUNCTIONS[name](*exact) * mp.mpf(10) ** scale

    digits = 2 * scale + 4 * sum(map(len, arguments)) + 700
    with mp.workdps(2 * digits):
        coarse, fine = at(digits), at(2 * digits)
        nearest = mp.nint(fine)
        # A value that closes in on a digit boundary as the precision doubles lies exactly on it.
        if abs(fine - nearest) < mp.mpf(10) ** (scale + 500 - 2 * digits):
            return int(nearest)
        assert int(coarse) == int(fine), (name, arguments, scale)
        return int(fine)


def printed(coefficient, scale):
    if coefficient == 0:
        return "0"
    digits = str(abs(coefficient)).rjust(scale, "0")
    point = len(digits) - scale
    return "-" * (coefficient < 0) + digits[:point] + "." * (scale > 0) + digits[point:]


def chosen():
    tiny, huge = "." + "0" * 39 + "1", "1" + "0" * 40
    for scale in [0, 1, 2, 19, 20, 30, 31, 39, 100, 300, 301, 1000]:
        for name in "scale":
            yield name, ["1" if name != "l" else "2"], scale
        yield "j", ["1", "2"], scale
        yield "pi", [], scale
    for scale in [0, 20, 40, 130]:
        for name in ["s", "c", "a", "e", "tan", "asin", "acos", "sinh", "cosh", "tanh"]:
            for x in ["0", tiny, "-" + tiny]:
                yield name, [x], scale
        for name in ["s", "c", "a", "l", "tan"]:
            for x in [huge, "123456789012345678901234567890.123456789", "127.99", "128", "1073741824"]:
                yield name, [x], scale
        for x in [tiny, "1", "1" + tiny, "." + "9" * 40]:
            yield "l", [x], scale
        for x in ["-1000", "-46", "88", "1000"]:
            yield "e", [x], scale
        # Arguments that are cut from an inverse's value put the result next to a digit boundary.
        with mp.workdps(100):
            edges = {"s": [mp.pi, mp.pi / 6, mp.pi / 2], "c": [mp.pi / 3, mp.pi], "a": [mp.tan(0.5)],
                     "l": [mp.e, mp.exp(-3)], "e": [mp.log(10), -mp.log(8)], "tan": [mp.pi / 4, mp.pi / 2]}
            edges = [(name, printed(int(x * 10**45) + step, 45)) for name, xs in edges.items() for x in xs for step in (0, 1)]
        for name, x in edges:
            yield name, [x], scale
        for order, x in [("0", "0"), ("3", "0"), ("-1", "2"), ("-4", "-2.5"), ("-3", "-7"), ("2.9", "1"), ("50", "1"),
                         ("100", "100"), ("1000", "1001"), ("-501", "480.5"), ("0", "2.404825557695772768621631879326"),
                         ("0", "1000"), ("5", "5000.25"), ("2", huge), ("-7", "-" + huge), ("1", tiny), ("40", "1700"),
                         ("300", "2500.5"), ("3000", "3000"), ("3050", "2999.75"), ("-999", "20000")]:
            yield "j", [order, x], scale
        for name, *arguments in [("pow", "16", ".5"), ("pow", ".01", "1.5"), ("pow", "32", "-.2"), ("pow", "-2", "3"),
                                 ("pow", "1" + tiny, huge), ("pow", "2", "1000.5"), ("root", "-27", "3"),
                                 ("root", ".00032", "5"), ("root", "25", "-2"), ("log10", "1000"), ("log10", ".001"),
                                 ("log2", ".125"), ("log", "2", "1024"), ("log", "8", ".5"), ("log", "27", "243"),
                                 ("log", "1", "7"), ("log", "2", "1" + tiny), ("asin", "1"), ("acos", "-1"),
                                 ("acos", "1"), ("atan2", "0", "-1"), ("atan2", "0", "1"), ("atan2", "-1", "0"),
                                 ("tanh", "300"), ("sinh", "-200")]:
            yield name, arguments, scale


def at_random(rng):
    def number(size, signed=True):
        places = rng.choice([0, 1, 2, 5, 20, 45])
        coefficient = rng.randint(1, max(1, int(size * 10**places)))
        return printed(-coefficient if signed and rng.random() < 0.5 else coefficient, places)

    name = rng.choice(list("scalej" * 3) + [name for name in FUNCTIONS if len(name) > 2])
    size = rng.choice([1, 3, 10, 200])
    arguments = {
        "j": [str(rng.randint(-30, 30)), number(size * 5)], "asin": [number(1)], "acos": [number(1)],
        "l": [number(size, False)], "log2": [number(size, False)], "log10": [number(size, False)],
        "log": [number(size, False), rng.choice(["3", ".25", "7.5"])], "atan2": [number(size), number(size)],
        "pow": [number(size, False), number(4)], "root": [number(size, False), str(rng.randint(2, 9))],
    }.get(name, [number(size)])
    return name, arguments, rng.choice([rng.randint(0, 31)] * 6 + [rng.randint(32, 120)] * 3 + [rng.randint(121, 1000)])


def main():
    seed = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    count = int(sys.argv[2]) if len(sys.argv) > 2 else 500
    rng = random.Random(seed)
    for name, arguments, scale in [*chosen(), *(at_random(rng) for _ in range(count))]:
        print(scale, f"{name}({','.join(arguments)})", printed(truncated(name, arguments, scale), scale), sep="\t")


main()
