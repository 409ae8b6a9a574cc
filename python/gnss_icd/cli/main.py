# SPDX-License-Identifier: GPL-3.0-or-later
"""Parses the command line, runs a command and turns its errors into an exit status."""

import collections
import gc
import importlib
import logging
import os
import sys
from collections.abc import Sequence
from types import ModuleType

import gnss_icd
from gnss_icd.cli import interrupts
from gnss_icd.cli.arguments import Parser
from gnss_icd.errors import InputError, LimitMissedError
from gnss_icd.formats.outputs.records import printable

# Records hold no cycles, and are freed without the collector.
_OBJECTS_PER_COLLECTION = 30_000
_COMMANDS = (
    "demo",
    "simulate",
    "acquire",
    "receive",
    "doctor",
    "snapshot",
    "decode",
    "solve",
    "score",
    "batch",
    "codes",
    "env",
)

_NO_GNU_RADIO = (
    "this command needs GNU Radio 3.10, which this Python cannot import; make a virtual "
    "environment from GNU Radio's own Python, with --system-site-packages"
)
_FAILED, _BAD_INPUT, _LIMIT_MISSED, _INTERRUPTED = 1, 2, 3, 130
_MOST_WARNINGS_OF_A_KIND = 20


class _FewOfEachKind(logging.Filter):
    """A file of the wrong kind would otherwise give a warning for each of its lines."""

    def __init__(self) -> None:
        super().__init__()
        self._counts: collections.Counter[str] = collections.Counter()
        self._last_text = ""

    def filter(self, record: logging.LogRecord) -> bool:
        # The stages of several signals may each notice the same thing.
        if (text := record.getMessage()) == self._last_text:
            return False
        self._last_text = text
        self._counts[kind := str(record.msg)] += 1
        if self._counts[kind] == _MOST_WARNINGS_OF_A_KIND:
            record.msg = f"{kind} (further warnings of this kind are not shown)"
        return self._counts[kind] <= _MOST_WARNINGS_OF_A_KIND


def main(arguments: Sequence[str] | None = None) -> int:
    warnings = logging.StreamHandler()
    warnings.addFilter(_FewOfEachKind())
    logging.basicConfig(format="gnss-icd: %(message)s", handlers=[warnings])
    # GNU Radio logs to standard output by default, which would spoil the results there.
    os.environ.setdefault("GR_CONF_LOG_LOG_FILE", "stderr")
    interrupts.raise_on_signals()
    try:
        arguments = sys.argv[1:] if arguments is None else arguments
        options = _parser(arguments).parse_args(arguments)
        # What has been imported stays, and need not be looked through by every collection.
        gc.freeze()
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        gc.enable()
        _command(options.command).run(options)
        sys.stdout.flush()
    except InputError as error:
        print(f"gnss-icd: error: {printable(str(error))}", file=sys.stderr)
        return _BAD_INPUT
    except LimitMissedError as error:
        print(f"gnss-icd: failed: {printable(str(error))}", file=sys.stderr)
        return _LIMIT_MISSED
    except BrokenPipeError:
        # The reader has all it wants, as with `| head`. Python would try to flush again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    except OSError as error:
        print(f"gnss-icd: error: {error.strerror or error}", file=sys.stderr)
        return _FAILED
    except ImportError as error:
        if error.name not in ("gnuradio", "pmt"):
            raise
        print(f"gnss-icd: error: {_NO_GNU_RADIO}", file=sys.stderr)
        return _FAILED
    except KeyboardInterrupt:
        print("gnss-icd: interrupted", file=sys.stderr)
        return _INTERRUPTED
    return 0


def _command(name: str) -> ModuleType:
    return importlib.import_module(f"gnss_icd.cli.commands.{name}")


def _parser(arguments: Sequence[str]) -> Parser:
    """Imports only the command that the arguments name, to shorten start-up."""
    parser = Parser(prog="gnss-icd", description="Simulates and receives GNSS signals.")
    parser.add_argument("--version", action="version", version=f"gnss-icd {gnss_icd.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name in [each for each in arguments[:1] if each in _COMMANDS] or _COMMANDS:
        command = _command(name)
        summary = command.__doc__
        command.add_arguments(commands.add_parser(name, help=summary, description=summary))
    return parser
