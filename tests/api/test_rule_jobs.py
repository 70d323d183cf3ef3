"""Jobs of kind `rule`, against section 3 and appendix B of Harmel and Sauer 2023."""

import math

import pytest

from cli import refusal, run


def request(name, **more):
    return {"kind": "rule", "rule": name, **more}


def error(name, **more):
    return run(request(name, **more))["errors"]["inverse_distance"]


@pytest.mark.parametrize("region, point, exact, elements", [
    ("singular", "middle", math.log(12 * 2**0.5 + 17), 1),
    ("singular", "corner", 2 * math.asinh(1), 1),
    ("singular", "edge", math.asinh(2) + 2 * math.asinh(0.5), 1),
    ("ring", "middle", 6 * math.log(2**0.5 + 1) + math.log(2 * 2**0.5 + 3), 8),
    ("ring", "corner", 8 * math.asinh(1), 12),
])
def test_exact_values(region, point, exact, elements):
    result = run(request("gauss", region=region, point=point, n=4))
    assert result["exact"] == pytest.approx(exact, rel=1e-15, abs=0)
    assert result["errors"]["inverse_distance"] == pytest.approx(abs(result["value"] / exact - 1))
    assert result["quadrature"] == {"total_points": 16 * elements, "mean_points": 16}


def test_two_points_a_side():
    """Four points of weight 1/4, each 1 / sqrt(6) from the middle."""
    result = run(request("gauss", n=2))
    assert (result["value"], result["least_distance"]) == pytest.approx((6**0.5, 6**-0.5))


@pytest.mark.parametrize("name, rate", [("gauss", 0.5), ("modified-gauss", 1)])
def test_rates_in_the_points(name, rate):
    errors = [error(name, point="all", n=n) for n in (64, 256, 1024)]
    for coarse, fine in zip(errors, errors[1:]):
        assert math.log(coarse / fine, 16) == pytest.approx(rate, abs=0.02)


def test_all_combines_the_three_points():
    each = [run(request("gauss", point=point, n=6)) for point in ("corner", "edge", "middle")]
    result = run(request("gauss", point="all", n=6))
    assert result["errors"]["inverse_distance"] == pytest.approx(
        sum(one["errors"]["inverse_distance"] for one in each) / 3)
    assert result["least_distance"] == min(one["least_distance"] for one in each)


def test_duffy_reaches_machine_precision_just_past_200_points():
    assert run(request("duffy", point="corner", n=11))["quadrature"]["total_points"] == 242
    assert error("duffy", point="corner", n=11) < 1e-15 < error("duffy", point="corner", n=9)


def test_the_ring_reaches_machine_precision_at_16_by_16():
    """The expected errors are those of the same sums in 80-bit arithmetic, with NumPy."""
    errors = [error("gauss", region="ring", n=n) for n in (14, 16, 18)]
    assert errors == pytest.approx([1.2207e-13, 2.96e-15, 7e-17], abs=2e-16)


@pytest.mark.parametrize("degree, points", [(2, 9), (3, 16), ([1, 4], 10)])
def test_adjusted_weights_are_exact(degree, points):
    result = run(request("adjusted", region="ring", point="all", degree=degree))
    assert result["errors"]["inverse_distance"] < 1e-14
    assert result["quadrature"]["mean_points"] == points


@pytest.mark.parametrize("n, point", [(1, "middle"), (3, "all"), (101, "middle")])
def test_a_hit_is_reported_and_gives_no_number(daemon, n, point):
    result = daemon.run(request("gauss", n=n, point=point))["result"]
    assert result["hits_singularity"] and result["least_distance"] == 0
    assert not {"value", "errors"} & result.keys()
    assert "singularity" in result["warnings"][0]
    for name in "modified-gauss", "duffy":
        assert not daemon.run(request(name, n=n, point=point))["result"]["hits_singularity"]


@pytest.mark.parametrize("refused, pointer", [
    ({"kind": "rule", "n": 2}, "/rule"),
    (request("gauss"), "/n"),
    (request("duffy", n=257), "/n"),
    (request("duffy", n=2, region="ring"), "/region"),
    (request("adjusted"), "/region"),
    (request("adjusted", region="ring", n=5), "/n"),
    (request("gauss", n=2, point=[0, 0, 0]), "/point"),
    (request("gauss", n=2, degree=[2, 21]), "/degree/1"),
    (request("gauss", n=2, degree=[2, 2, 2]), "/degree"),
    (request("gauss", n=2, geometry={"shape": "sheet"}), "/geometry"),
], ids=str)
def test_refusals(refused, pointer):
    assert f"(at {pointer})" in refusal(refused)
