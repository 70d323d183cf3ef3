"""Legal requests that are costly to check, to store or to read."""

SQUIRMERS = {
    "base": {"geometry": {"shape": "sphere"},
             "boundary": {"force": [0, 0, 0], "slip": ["nx * nz", "ny * nz", "nz^2 - 1"]}},
    "vary": {"viscosity": list(range(1, 101)), "geometry.radius": list(range(1, 101))}}


def bands(count):
    """A sphere with this many regions, from pole to pole."""
    regions = [{"where": f"z>{2 * k / count - 1} && z<={2 * (k + 1) / count - 1}",
                "velocity": [0, 0, 1]} for k in range(count)]
    return {"geometry": {"shape": "sphere"},
            "boundary": {"velocity": [0, 0, 0], "regions": regions}}


def long_formula(terms=60):
    text = "+".join(f"sin({k}*y+z)" for k in range(terms))
    return {"geometry": {"shape": "sphere"}, "boundary": {"velocity": [text, 0, 0]}}
