"""Each check of scripts/check_layers.py, on a small tree with that one fault."""

import subprocess
import sys

import pytest

from cli import ROOT

CLEAN = {
    "core/include/hybem/stokes.h": "double hybem_viscosity(void);\n",
    "core/base/low.h": "int low(void);\nextern const int table[];\n",
    "core/base/low.c": '#include "base/low.h"\nint low(void)\n{\n    return 1;\n}\n',
    "core/base/user.c": '#include "base/low.h"\nconst int table[] = {1};\n'
                        "static int two(void)\n{\n    return low(); /* subtraction */\n}\n",
    "core/kernels/pair.h": '#include "base/low.h"\n/* The Stokeslet. */\nint pair(void);\n',
    "core/kernels/pair.c": "int pair(void)\n{\n    return low();\n}\n",
    "server/base/text.h": '#include "hybem/stokes.h"\n',
    "server/store/jobs.h": '#include "base/text.h"\n',
    "server/store/database/sql.h": '#include "base/text.h"\n',
    "server/cli/a/one.h": '#include "cli/b/two.h"\n',
    "server/cli/a/three.h": "",
    "server/cli/b/two.h": "",
}


def check(folder, additions):
    """The additions are appended to the clean files."""
    for name in CLEAN | additions:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(CLEAN.get(name, "") + additions.get(name, ""))
    return subprocess.run([sys.executable, ROOT / "scripts" / "check_layers.py", folder],
                          capture_output=True, text=True, check=False)


def function(expression):
    return f"static int added(void)\n{{\n    return {expression};\n}}\n"


@pytest.mark.parametrize("additions", [
    {},
    {"core/base/low.c": function('x.pair + x->table + *"pair()" /* pair() */')},
    {f"server/http/m{k}.{end}": "" for k in range(22) for end in "ch"},
])
def test_what_is_no_fault(tmp_path, additions):
    done = check(tmp_path, additions)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("additions, complaint", [
    ({"core/new/a.c": ""}, "core/new: not in a known layer"),
    ({"server/store/new/a.c": ""}, "server/store/new: not in a known layer"),
    ({"core/base/user.c": '#include "kernels/pair.h"\n'}, "core/kernels comes after core/base"),
    ({"core/base/user.c": function("pair()")}, "user.c:9 uses pair of core/kernels/pair.c"),
    ({"server/base/a.c": '#include "store/jobs.h"\n'}, "server/store comes after server/base"),
    ({"server/store/database/sql.h": '#include "store/jobs.h"\n'}, "after server/store/database"),
    ({"server/cli/a.c": '#include "base/low.h"\n'}, "only core/include"),
    ({"core/base/low.c": function("table[0]")}, "circle of modules"),
    ({"server/cli/b/two.h": '#include "four.h"\n', "server/cli/b/four.h": '#include "five.h"\n',
      "server/cli/b/five.c": '#include "two.h"\n', "server/cli/b/five.h": ""}, "circle of modules"),
    ({"server/cli/b/two.h": '#include "cli/a/three.h"\n'}, "circle of folders"),
    ({f"server/http/m{k}.c": "" for k in range(23)}, "server/http: 23 modules"),
    ({f"core/base/m{k}.h": "" for k in range(21)}, "core/base: 23 modules"),
    ({"core/base/low.c": "/* As for Stokeslets. */\n"}, 'low.c:6: "Stokeslets"'),
    ({"core/base/low.c": function("MAX_VELOCITY")}, '"VELOCITY"'),
    ({"core/base/low.c": function("meanTraction")}, '"Traction"'),
    ({"core/base/low.c": function('*"no\\ncapacitance"')}, '"capacitance"'),
])
def test_each_fault_is_found(tmp_path, additions, complaint):
    done = check(tmp_path, additions)
    assert done.returncode == 1 and complaint in done.stderr, done.stderr
