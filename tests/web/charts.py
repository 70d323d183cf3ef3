"""Reads what a plot shows."""

from browsing import until

POINTS = """
return [...document.querySelectorAll(".chart .mark-symbol.role-mark path")].map((mark) => {
  const {x, y, series} = mark.__data__.datum, {e, f} = mark.transform.baseVal[0].matrix;
  return {x, y, series, left: e, top: f, colour: mark.getAttribute("stroke")};
});
"""


def plotted(page, *titles):
    """The drawn points, once the axes have these titles."""
    until(lambda: set(titles) <= set(page.texts(".chart .role-axis-title text")), f"axes {titles}")
    return page.run(POINTS)
