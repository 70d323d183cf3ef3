"""Reads the tables of a result."""

from browsing import until

TABLE = """
const card = [...document.querySelectorAll("section, details")]
  .find((section) => section.querySelector("h2, summary").textContent === arguments[0]);
return card && [...card.querySelectorAll("tbody tr")]
  .map((row) => [...row.querySelectorAll("td")].map((cell) => cell.textContent));
"""


def rows_of(page, title):
    return until(lambda: page.run(TABLE, title), title)
