"""Primes, Chinese remaindering and the proof of exact values."""

import math
import random
import subprocess
import sys
from collections import Counter

import pytest
from power_job import PowerJob

from sage_birkhoff.errors import TooLargeError, VerificationError
from sage_birkhoff.modular import primes
from sage_birkhoff.modular.crt import lift, remainders
from sage_birkhoff.modular.exact import exact_values
from sage_birkhoff.runtime.settings import Settings


@pytest.mark.parametrize("steps", [(1, 2, 100, 101, 9000), (9000, 3)])
def test_primes_descend_from_two_to_the_31_without_a_gap(monkeypatch, steps):
    monkeypatch.setattr(primes, "_known", [])
    start, sieve = 2**31 - 250_000, bytearray([1]) * 250_000
    for factor in range(2, math.isqrt(2**31) + 1):
        sieve[-start % factor :: factor] = bytes(len(sieve[-start % factor :: factor]))
    expected = [start + k for k, is_prime in enumerate(sieve) if is_prime]
    for count in steps:
        assert primes.first_primes(count) == expected[::-1][:count]


def test_more_primes_than_exist_are_refused():
    with pytest.raises(TooLargeError, match="more than are available"):
        primes.first_primes(10**9)


@pytest.mark.parametrize("count", [1, 2, 17, 500, 4094])
def test_a_bound_gets_just_the_primes_that_it_needs_and_one_more(count):
    product = math.prod(primes.first_primes(count))
    assert primes.primes_needed(product - 1) == count + 1
    assert primes.primes_needed(product) == count + 2


@pytest.mark.parametrize("bits", [0, 31 * 4095 - 1, 31 * 4095, 31 * 4096 - 1, 31 * 9000 - 1])
def test_the_primes_exceed_any_bound(bits):
    bound = 2**bits - 1
    assert math.prod(primes.first_primes(primes.primes_needed(bound) - 1)) > bound


@pytest.mark.parametrize("count", [1, 2, 24, 25, 49, 1000])
def test_lift_inverts_reduction(count):
    moduli = primes.first_primes(count)
    product = math.prod(moduli)
    for value in (0, product - 1, random.Random(count).randrange(product)):
        lifted = lift([value % prime for prime in moduli], moduli)
        assert type(lifted) is int
        assert lifted == value


@pytest.mark.parametrize(("count", "digits"), [(0, 5), (3, 900), (25, 900), (700, 5), (700, 4000)])
def test_remainders_are_those_of_plain_division(count, digits):
    moduli, values = primes.first_primes(count), [0, 7, 10**digits, -(9**digits)]
    rows = remainders(values, moduli)
    assert rows == [[value % prime for value in values] for prime in moduli]
    assert all(type(entry) is int for row in rows for entry in row)


def test_each_point_gets_the_primes_of_its_own_bound(tmp_path):
    job = PowerJob(tmp_path, exponent=100)
    values = {0: 0, 2: 2**100, 1000: 10**300}
    assert exact_values(job, values, Settings(), 0) == values
    assert Counter(point for point, _ in job.pairs()) == {0: 2, 2: 5, 1000: 34}


@pytest.mark.parametrize("bound", [3**20 - 1, 5])
def test_a_value_above_its_bound_is_withheld(tmp_path, bound):
    with pytest.raises(VerificationError, match="at point 3"):
        exact_values(PowerJob(tmp_path), {3: bound}, Settings(), 0)


@pytest.mark.parametrize("position", range(3))
def test_one_wrong_residue_is_caught(tmp_path, position):
    class FaultyJob(PowerJob):
        def residues(self, *arguments):
            residues = super().residues(*arguments)
            residues[position] ^= 1
            return residues

    with pytest.raises(VerificationError):
        exact_values(FaultyJob(tmp_path), {3: 2**61}, Settings(), 0)


def test_a_small_call_imports_nothing_heavy():
    program = """
import sys
import gmpy2
# What gmpy2 loads depends on the version of Python.
known = set(sys.modules)
from sage_birkhoff.modular.exact import exact_values
from sage_birkhoff.runtime.settings import Settings
class Job:
    def residues(self, pairs, *_):
        return [7] * len(pairs)
assert exact_values(Job(), {1: 10**30}, Settings(), 0) == {1: 7}
print(*{"sage", "tqdm", "concurrent", "json", "hashlib"} & set(sys.modules) - known)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == ""
