"""Runs the README's curl lines as they are written."""

import json
import os
import re
import subprocess

from daemon import PATIENCE

README_URL = "http://127.0.0.1:8080"


def run_curl_blocks(url, folder):
    """The JSON that each shell block with a curl line prints. `folder` holds the README."""
    blocks = re.findall(r"```sh\n(.*?)```", (folder / "README.md").read_text("utf-8"), re.DOTALL)
    for block in (block for block in blocks if "curl " in block):
        assert block.count("curl ") == block.count(README_URL), block
        script = block.replace(README_URL, url)
        yield json.loads(subprocess.check_output(
            ["bash", "-euo", "pipefail", "-c", script], cwd=folder, timeout=PATIENCE,
            env={**os.environ, "no_proxy": "*"}))
