"""Reads the tables of a result."""

from browsing import until

CARD = """
const card = [...document.querySelectorAll("section, details")]
  .find((section) => section.querySelector("h2, summary").textContent === arguments[0]);
"""
TABLE = CARD + """return card && [...card.querySelectorAll("tbody tr")]
  .map((row) => [...row.querySelectorAll("td")].map((cell) => cell.textContent));
"""
REMARKS = CARD + 'return card && [...card.querySelectorAll("p")].map((p) => p.textContent).join();'


def rows_of(page, title):
    return until(lambda: page.run(TABLE, title), title)


def remarks_of(page, title):
    return until(lambda: page.run(REMARKS, title), title)


def assert_shown(text, value, error):
    """The range shown holds the computed one, and rounding has moved and widened it but little."""
    shown, margin = map(float, text.replace("−", "-").split(" ± "))
    assert abs(shown - value) <= 0.051 * error, (text, value, error)
    assert 0.9999 * (error + abs(shown - value)) <= margin <= 1.151 * error, (text, value, error)
