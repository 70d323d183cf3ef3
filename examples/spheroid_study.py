"""The drag of a spheroid along its axis against its length, as a study on a running service.

    python3 spheroid_study.py [URL] > drag.csv

Where the service needs a token, put it in the environment variable HYBEM_TOKEN.
"""

import json
import os
import sys
import urllib.error
import urllib.request
from typing import Any

LENGTHS = [1, 1.5, 2, 3]
STUDY = {
    "kind": "study",
    "label": "Drag of spheroids",
    "base": {
        "geometry": {"shape": "ellipsoid", "semi_axes": [1, 1, 1]},
        "boundary": {"velocity": [0, 0, 1]},
        "tolerance": 1e-4,
    },
    "vary": {"geometry.semi_axes.2": LENGTHS},
}


def call(url: str, body: object = None) -> Any:
    """A POST if there is a body, else a GET."""
    request = urllib.request.Request(url, json.dumps(body).encode() if body else None)
    if token := os.environ.get("HYBEM_TOKEN"):
        request.add_unredirected_header("Authorization", f"Bearer {token}")
    try:
        with urllib.request.urlopen(request, timeout=60) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as error:
        is_problem = error.headers.get_content_type() == "application/problem+json"
        sys.exit(f"{error.code}: {json.load(error)['detail'] if is_problem else error.reason}")
    except OSError as error:
        sys.exit(f"{url}: {error}. Is the service running?")


def main(url: str = "http://127.0.0.1:8080") -> None:
    jobs = url.rstrip("/") + "/api/v1/jobs"
    job = call(jobs, STUDY)
    while job["state"] in ("queued", "running"):
        job = call(f"{jobs}/{job['id']}?wait=30")
    if job["state"] != "done":
        sys.exit(f"The study ended as {job['state']}: {job['error']}")
    print("semi_axis,drag,estimated_error")
    for length, case in zip(LENGTHS, job["result"]["cases"]):
        result = case.get("result")
        if not result or not result["estimate"]["converged"]:
            sys.exit(f"Semi-axis {length}: {result['warnings'] if result else case.get('error')}")
        print(length, -result["bodies"][0]["force"][2], result["estimate"]["error"], sep=",")


if __name__ == "__main__":
    main(*sys.argv[1:])
