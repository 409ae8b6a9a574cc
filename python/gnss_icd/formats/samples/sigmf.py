# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings, as a pair of files or as an archive."""

import dataclasses
import itertools
import json
import logging
import os
import re
import tarfile
from typing import Any

import gnss_icd
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Output, Pathname, input_name
from gnss_icd.formats.samples.plain_format import SampleFormat
from gnss_icd.formats.samples.recording import (
    LARGEST_METADATA_BYTES,
    LONGEST_FILL_S,
    Recording,
    readable_time,
)
from gnss_icd.formats.samples.sample_formats import FORMATS
from gnss_icd.formats.samples.sigmf_archive import DATA, META, read_archive
from gnss_icd.formats.text import decode_text, read_text

_log = logging.getLogger(__name__)

ARCHIVE = ".sigmf"
_COMPRESSED = (".sigmf.gz", ".sigmf.xz", ".sigmf.zip")

_INDEX = "core:global_index"
_DATATYPE = re.compile(r"([cr])(f32|f64|[iu](?:8|16|32))(?:_([lb])e)?")


def stem_of(path: Pathname) -> str | None:
    """None unless it is named as SigMF is."""
    name = os.fspath(path)
    suffixes = META, DATA, ARCHIVE, *_COMPRESSED
    return next((name[: -len(each)] for each in suffixes if name.lower().endswith(each)), None)


def _is_archive(path: Pathname) -> bool:
    return os.fspath(path).lower().endswith((ARCHIVE, *_COMPRESSED))


def files_of(path: Pathname) -> list[Pathname]:
    stem = stem_of(path)
    if stem is None or _is_archive(path):
        return [path]
    # Some file systems and people write extensions in capitals.
    return [
        stem + (each.upper() if os.path.exists(stem + each.upper()) else each)
        for each in (DATA, META)
    ]


def read_sigmf(path: Pathname) -> list[Recording]:
    if not _is_archive(path):
        data, meta = files_of(path)
        return [_recording(meta, read_text(meta, LARGEST_METADATA_BYTES), data, 0, None)]
    found = read_archive(path)
    text = decode_text(found.metadata)
    recording = _recording(path, text, path, found.offset_bytes, found.size_bytes)
    return [dataclasses.replace(recording, unpacker=found.unpacker)]


def _recording(
    meta: Pathname, text: str, data: Pathname, offset: int, size: int | None
) -> Recording:
    name = input_name(meta)
    try:
        content = json.loads(text)
        about, captures = content["global"], content.get("captures") or [{}]
        sample_format, first = _format(name, str(about["core:datatype"])), captures[0]
        if about.get("core:num_channels", 1) != 1:
            raise InputError(f"{name} interleaves several channels; split them first")
        if any(each.get("core:header_bytes") for each in captures[1:]):
            raise InputError(f"{name} has headers between its captures; take them out first")
        if len({each.get("core:frequency") for each in captures} - {None}) > 1:
            _log.warning("%s changes its frequency; the first is used throughout", name)
        if size is None and "core:dataset" in about:
            data = os.path.join(os.path.dirname(meta), os.path.basename(about["core:dataset"]))
        header, trailer = first.get("core:header_bytes", 0), about.get("core:trailing_bytes", 0)
        if not 0 <= min(header, trailer) <= max(header, trailer) < 1 << 62:
            raise ValueError("a count of bytes is out of range")
        if trailer and size is None and os.path.isfile(data):
            size = os.path.getsize(data)
        return Recording(
            data,
            sample_format,
            _positive(about.get("core:sample_rate")),
            _positive(first.get("core:frequency")),
            start=readable_time(first.get("core:datetime")),
            offset_bytes=offset + int(header),
            size_bytes=size and max(size - int(header + trailer), 0),
            described_in=meta,
            gaps=_gaps(name, about, captures),
        )
    except InputError:
        raise
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(f"{name} is not SigMF metadata: {error!r}") from None


def _gaps(name: str, about: Any, captures: list[Any]) -> tuple[tuple[int, int], ...]:
    """Where `core:global_index` runs ahead of the samples that are stored."""
    leads = [
        (start := int(each.get("core:sample_start", 0)), int(each.get(_INDEX, start)) - start)
        for n, each in enumerate(captures)
        if _INDEX in each or not n
    ]
    longest = LONGEST_FILL_S * (_positive(about.get("core:sample_rate")) or 1e6)
    first, gaps = int(about.get("core:offset", 0)), {}
    for (_, before), (start, lead) in itertools.pairwise(sorted(leads)):
        if 0 < lead - before <= longest and start > first:
            gaps[start - first] = lead - before
        elif lead != before:
            text = "%s declares a jump of %d samples at sample %d, which cannot be filled"
            _log.warning(text, name, lead - before, start)
    if gaps:
        text = "%s declares %d lost samples in %d places; zeros take their place"
        _log.warning(text, name, sum(gaps.values()), len(gaps))
    return tuple(gaps.items())


def _positive(value: Any) -> float | None:
    return float(value) if value and float(value) > 0 else None


def _format(name: str, datatype: str) -> SampleFormat:
    if not (match := _DATATYPE.fullmatch(datatype.strip().lower())):
        raise InputError(f"{name} has the datatype {datatype!r}, which SigMF does not define")
    if match[3] != "b" and match[1] + match[2] in FORMATS:
        return FORMATS[match[1] + match[2]]
    kind, bits = match[2][0], int(match[2][1:])
    value_type = f"{'>' if match[3] == 'b' else '<'}{kind}{bits // 8}"
    half = 1.0 if kind == "f" else 2.0 ** (bits - 1)
    return SampleFormat(match[0], value_type, match[1] == "r", half, (half - 0.5) * (kind == "u"))


class SigmfOutput:
    """The metadata of a pair is written first, so that it is there however the run ends."""

    def __init__(self, path: Pathname, recording: Recording) -> None:
        sample_format = recording.format
        if os.fspath(path).lower().endswith(_COMPRESSED):
            raise InputError(
                f"a compressed archive can only be read; write {stem_of(path)}{ARCHIVE}"
            )
        if not sample_format or not _DATATYPE.fullmatch(sample_format.name):
            raise InputError("SigMF has no datatype for samples of one bit; choose ci8")
        if not recording.sample_rate:
            raise InputError("a SigMF recording needs its sample rate")
        is_wide = not sample_format.name.endswith("8")
        about = {
            "core:datatype": sample_format.name + ("_le" if is_wide else ""),
            "core:sample_rate": recording.sample_rate,
            "core:version": "1.0.0",
            "core:recorder": f"gnss-icd {gnss_icd.__version__}",
        }
        known = {"core:frequency": recording.center_hz, "core:datetime": recording.start}
        capture = {"core:sample_start": 0} | {key: value for key, value in known.items() if value}
        content = {"global": about, "captures": [capture], "annotations": []}
        self._meta = json.dumps(content, indent=2).encode() + b"\n"
        self._name = os.path.basename(stem_of(path) or "")
        self._data, *self._beside = map(Output, files_of(path))
        self._size: int | None = None

    def write(self, data: bytes | memoryview) -> None:
        if self._size is None:
            self._size = 0
            if self._beside:
                self._beside[0].write(self._meta)
            else:
                self._data.set_header(self._archive_header())
        self._data.write(data)
        self._size += len(data)

    def close(self) -> None:
        self.write(b"")
        if not self._beside:
            self._data.set_header(self._archive_header())
            self._data.close(_padding(self._size or 0) + bytes(2 * tarfile.BLOCKSIZE))
        for each in (self._data, *self._beside):
            each.close()

    def _archive_header(self) -> bytes:
        """All that comes before the samples."""

        def member(suffix: str, size: int) -> bytes:
            entry = tarfile.TarInfo(f"{self._name}/{self._name}{suffix}")
            entry.size = size
            return entry.tobuf(tarfile.GNU_FORMAT)

        meta = member(META, len(self._meta)) + self._meta + _padding(len(self._meta))
        return meta + member(DATA, self._size or 0)


def _padding(size: int) -> bytes:
    return bytes(-size % tarfile.BLOCKSIZE)
