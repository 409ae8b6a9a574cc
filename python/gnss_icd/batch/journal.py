# SPDX-License-Identifier: GPL-3.0-or-later
"""The results so far: one JSON object a line, each on the disk before the next is awaited."""

import contextlib
import json
import os

from gnss_icd.batch.jobs import Job
from gnss_icd.datatypes import Values
from gnss_icd.errors import InputError
from gnss_icd.formats.text import open_text

VERSION = 1


class Journal:
    def __init__(self, path: str) -> None:
        self._path = path
        self.results: dict[str, Values] = {}
        self._is_torn = False
        if os.path.exists(path):
            with open_text(path) as file:
                for line in file:
                    self._is_torn = not line.endswith("\n")
                    self._read(line)

    def _read(self, line: str) -> None:
        """A line that an interruption cut off is a job to do again."""
        with contextlib.suppress(json.JSONDecodeError, RecursionError, KeyError, TypeError):
            entry = json.loads(line)
            if (version := entry["version"]) != VERSION:
                raise InputError(
                    f"{self._path!r} is of version {version!r}, and this release reads {VERSION}"
                )
            self.results[entry["key"]] = {**entry["result"]}

    def is_done(self, job: Job) -> bool:
        return job.key in self.results and "error" not in self.results[job.key]

    def add(self, job: Job, result: Values) -> None:
        entry = {"version": VERSION, "key": job.key, "input": job.path, "settings": job.settings}
        with open(self._path, "a", encoding="utf-8") as file:
            file.write(
                ("\n" if self._is_torn else "") + json.dumps(entry | {"result": result}) + "\n"
            )
            file.flush()
            os.fsync(file.fileno())
        self._is_torn = False
        self.results[job.key] = result
