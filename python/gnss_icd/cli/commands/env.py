# SPDX-License-Identifier: GPL-3.0-or-later
"""Print what GNU Radio Companion needs to find the blocks: eval "$(gnss-icd env)"."""

import argparse
import errno
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

from gnss_icd import installation

_ASK = """
import json, sys
from gnuradio import gr
# Later releases of 3.10 have no such preference, and look under their prefix.
prefixes = [gr.prefix(), *["/usr/local"] * (gr.prefix() == "/usr")]
default = ":".join(f"{each}/share/gnuradio/grc/blocks" for each in prefixes)
print(json.dumps([sys.path, gr.prefs().get_string("grc", "global_blocks_path", default)]))
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(options: argparse.Namespace) -> None:
    if (definitions := installation.block_definitions()) is None:
        raise OSError(errno.ENOENT, "the blocks' definitions are missing; install gnss-icd again")
    modules, blocks = _searched_by_companion()
    wanted = ("PYTHONPATH", installation.SITE, modules), ("GRC_BLOCKS_PATH", definitions, blocks)
    settings = [
        f"{name}={shlex.quote(str(folder))}${{{name}:+:${name}}}"
        for name, folder, searched in wanted
        if folder.resolve() not in (Path(each).resolve() for each in searched if each)
    ]
    if settings:
        print("export", *settings)
    else:
        print("Companion finds the blocks without any setting.", file=sys.stderr)


def _searched_by_companion() -> tuple[list[str], list[str]]:
    """It runs on the Python that a virtual environment was made from."""
    python = getattr(sys, "_base_executable", sys.executable)
    answer = subprocess.run([python, "-E", "-c", _ASK], capture_output=True, text=True)
    if answer.returncode:
        raise ImportError(name="gnuradio")
    modules, blocks = json.loads(answer.stdout.splitlines()[-1])
    return modules, blocks.split(os.pathsep)
