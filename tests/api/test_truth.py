"""Flows with independent answers converge to them, and the estimate covers the true error."""

import pytest

import truth

# These take seconds each, so only `./dev bench truth` runs them. Each has a milder twin.
LONG = ("crackS_c0.001", "cylwall_g0.01", "haberman_R1.1", "haberman_R2_L1000", "haberman_R2_L400",
        "wall_par_g0.0001", "wall_par_g0.001")
CASES = [case for case in truth.CASES if not case["name"].startswith(LONG)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_true_error_is_within_the_estimate(case):
    result, _ = truth.solve(case["request"], 300)
    estimate = result["estimate"]
    assert estimate["converged"], result["warnings"]
    assert truth.true_error(case, result) <= estimate["error"] <= case["request"]["tolerance"]
