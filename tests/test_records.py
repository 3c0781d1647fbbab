"""Quick checks on every stored record, and the power of ``verify`` to find a changed digit."""

import json
import math
import re
import runpy
import shutil
import sys
from pathlib import Path

import pytest
from gmpy2 import is_prime
from published import published

from sage_birkhoff import BirkhoffPolytope, VerificationError, records
from sage_birkhoff.cli import main
from sage_birkhoff.kernel import _residue
from sage_birkhoff.kernel.simd import simd_path
from sage_birkhoff.records import checks, storage
from sage_birkhoff.runtime.settings import Settings

VOLUMES = storage.orders("volume")
POLYNOMIALS = storage.orders("ehrhart_polynomial")
ALL = [(n, "volume") for n in VOLUMES] + [(n, "ehrhart_polynomial") for n in POLYNOMIALS]


def normalized_volume(n):
    return records.volume(n) * math.factorial((n - 1) ** 2) / n ** (n - 1)


def test_the_records_have_no_gap():
    assert list(range(1, len(VOLUMES) + 1)) == VOLUMES
    assert list(range(1, len(POLYNOMIALS) + 1)) == POLYNOMIALS
    assert len(VOLUMES) >= len(POLYNOMIALS) >= 9


@pytest.mark.parametrize(("n", "quantity"), ALL)
def test_every_record_passes_the_quick_checks_and_has_its_provenance(n, quantity):
    record = storage.load(n, quantity)
    assert (record["format"], record["n"], record["quantity"]) == (1, n, quantity)
    assert checks.quick_checks(n, quantity, storage.load_value(n, quantity))
    provenance = records.provenance(n, quantity)
    assert provenance["command"].startswith(f"sage-birkhoff {quantity.split('_')[0]} {n} ")
    assert re.match("[0-9a-f]{40}", provenance["commit"])
    assert "cores" in provenance["hardware"]
    assert min(provenance["wall_seconds"], provenance["cpu_seconds"]) > 0


@pytest.mark.parametrize(("n", "quantity"), ALL)
def test_the_stored_residue_is_that_of_the_value(n, quantity):
    point, prime, residue, _ = storage.load_residue(n, quantity)
    value = normalized_volume(n) if quantity == "volume" else records.ehrhart_polynomial(n)(point)
    assert int(value) % prime == residue
    assert is_prime(prime)
    assert 2**30 < prime < 2**31 - checks.USED_PRIMES_WIDTH


@pytest.mark.parametrize(("n", "quantity"), ALL)
def test_the_provenance_lists_the_evidence_and_no_law(n, quantity):
    value, listed = storage.load_value(n, quantity), set(records.provenance(n, quantity)["checks"])
    evidence = checks.comparisons(n, quantity, value)
    if n > 1:
        evidence |= checks.residue_claim(n, value, storage.load_residue(n, quantity))
    assert set(checks.confirm(n, quantity, evidence)) <= listed
    assert listed.isdisjoint(checks.laws(n, quantity, value))


@pytest.mark.parametrize(
    ("kind", "orders", "stored"),
    [
        ("birkhoff_volume", VOLUMES, lambda entry: str(records.volume(entry["n"]))),
        ("birkhoff_normalized_volume", VOLUMES, lambda entry: str(normalized_volume(entry["n"]))),
        (
            "birkhoff_ehrhart",
            POLYNOMIALS,
            lambda entry: list(map(str, records.ehrhart_polynomial(entry["n"]))),
        ),
        (
            "semi_magic_count",
            POLYNOMIALS,
            lambda entry: str(records.ehrhart_polynomial(entry["n"])(entry["t"])),
        ),
    ],
)
def test_published_values(kind, orders, stored):
    entries = [entry for entry in published(kind) if entry["n"] in orders]
    assert len(entries) >= 9
    assert [stored(entry) for entry in entries] == [entry["value"] for entry in entries]


@pytest.mark.parametrize("n", POLYNOMIALS)
def test_the_series_engine_agrees_at_small_dilations(n):
    for t in (2, 3, 4):
        count = (t * BirkhoffPolytope(n)).integral_points_count(engine="series")
        assert records.ehrhart_polynomial(n)(t) == count


@pytest.mark.parametrize("n", POLYNOMIALS)
def test_h_star_is_symmetric_and_sums_to_the_normalized_volume(n):
    h_star = records.h_star_vector(n)
    assert len(h_star) == (n - 1) * (n - 2) + 1
    assert h_star == h_star[::-1]
    assert min(h_star) == 1
    assert sum(h_star) == normalized_volume(n)


def test_the_b_files_are_in_step():
    sequences = {
        "normalized-volumes": [normalized_volume(n) for n in VOLUMES],
        "volume-numerators": [records.volume(n).numerator() for n in VOLUMES],
        "volume-denominators": [records.volume(n).denominator() for n in VOLUMES],
        "h-star-rows": [entry for n in POLYNOMIALS for entry in records.h_star_vector(n)],
    }
    for name, terms in sequences.items():
        text = (Path(__file__).parent.parent / "doc" / "oeis" / f"{name}.txt").read_text()
        assert text.splitlines() == [f"{index} {term}" for index, term in enumerate(terms, 1)]


def test_a_missing_record_names_the_range():
    for n in (0, -1, POLYNOMIALS[-1] + 1):
        with pytest.raises(ValueError, match=f"B_{n}; .* n = 1 to {POLYNOMIALS[-1]}$"):
            records.h_star_vector(n)
    with pytest.raises(TypeError, match="not '3'"):
        records.volume("3")


@pytest.mark.parametrize("n", [1, 2, 3, 7])
def test_verify_accepts_the_records(n, capsys):
    assert main(["verify", str(n), "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert list(document["checks"]) == ["volume", "ehrhart_polynomial"]
    assert all("fresh prime" in statements[-1] for statements in document["checks"].values())


def test_verify_says_so_if_the_second_route_does_not_fit(capsys, monkeypatch):
    runs, kernel = [], _residue.evaluate

    def spy(*arguments, **options):
        runs.append((options["folded"], options["simd"]))
        return kernel(*arguments, **options)

    monkeypatch.setattr(_residue, "evaluate", spy)
    verify = ["verify", "10", "--quantity", "volume"]
    assert main(verify) == 0
    assert "by a second route" in capsys.readouterr().out
    assert main([*verify, "--memory-limit", "4MB"]) == 0
    assert "by the first route on the portable path" in capsys.readouterr().out
    assert main([*verify, "--memory-limit", "100kB"]) == 3
    assert "--memory-limit is 100 kB" in capsys.readouterr().err
    assert runs == [(False, simd_path()), (True, "portable")]


@pytest.fixture
def copy_of_records(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "DIRECTORY", shutil.copytree(storage.DIRECTORY, tmp_path / "data"))


@pytest.mark.usefixtures("copy_of_records")
@pytest.mark.parametrize("quantity", storage.QUANTITIES)
def test_verify_fails_on_any_changed_digit(quantity, capsys):
    value = json.dumps(storage.load(4, quantity)["value"])
    residue = storage.load_residue(4, quantity)
    for digit in re.finditer("[0-9]", value):
        changed = f"{value[: digit.start()]}{int(digit[0]) % 9 + 1}{value[digit.end() :]}"
        storage.save(4, quantity, json.loads(changed), residue, {})
        assert main(["verify", "4"]) == 1
        assert "B_4 is wrong" in capsys.readouterr().err


def test_residues_find_what_the_laws_cannot():
    polynomial = records.ehrhart_polynomial(6)
    t = polynomial.parent().gen()
    forgeries = {
        "ehrhart_polynomial": polynomial + math.prod(t + k for k in range(-1, 8)),
        "volume": records.volume(6) * (1 + 1 / normalized_volume(6)),
    }
    for quantity, forged in forgeries.items():
        assert all(checks.laws(6, quantity, forged).values())
        with pytest.raises(VerificationError, match="stored residue"):
            checks.quick_checks(6, quantity, forged)
        with pytest.raises(VerificationError, match="fresh prime"):
            checks.fresh_prime_check(6, quantity, forged, Settings())


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(("n", "digits"), [(8, 3), (10, 4), (11, 5), (14, 6), (15, 6)])
def test_the_extrapolation_finds_a_wrong_digit(n, digits, sign):
    forged = records.volume(n) + sign * records.volume(n) / 10**digits
    claims = checks.comparisons(n, "volume", forged)
    assert [holds for statement, holds in claims.items() if "extrapolation" in statement] == [False]


def test_the_script_makes_the_stored_record_again(tmp_path, monkeypatch, copy_of_records):
    monkeypatch.setattr(sys, "path", list(sys.path))
    script = runpy.run_path(str(Path(__file__).parents[1] / "scripts" / "make_record.py"))["main"]
    stored = storage.load(8, "volume")
    attempt = {**stored["provenance"], "wall_seconds": 1, "cpu_seconds": 2}
    # A finished ledger stands for the long run, which was stopped once.
    ledger = {"attempts": [attempt, attempt], "output": {"value": stored["value"]}}
    (tmp_path / "volume-8.json").write_text(json.dumps(ledger))
    storage.path_of(8, "volume").unlink()
    monkeypatch.setitem(script.__globals__, "ROOT", tmp_path)
    monkeypatch.setattr(sys, "argv", ["make_record.py", "volume", "8", "--work", str(tmp_path)])
    script()
    made = records.provenance(8)
    assert made["checks"][:-1] == stored["provenance"]["checks"][:-1]
    assert str(storage.load_residue(8, "volume").prime) in made["checks"][-1]
    assert (made["cpu_seconds"], made["command"].endswith("2 attempts")) == (4, True)
