"""Flows with independent answers converge to them, and the estimate covers the true error."""

import pytest

import truth


@pytest.mark.parametrize("case", truth.CASES, ids=lambda case: case["name"])
def test_the_true_error_is_within_the_estimate(case):
    result, _ = truth.solve(case["request"], 300)
    estimate = result["estimate"]
    assert estimate["converged"], result["warnings"]
    assert truth.true_error(case, result) <= estimate["error"] <= case["request"]["tolerance"]
