# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the recording in a SigMF archive: a tar file, plain or compressed, or a zip file."""

import contextlib
import functools
import itertools
import tarfile
import zipfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import IO

from gnss_icd.errors import InputError
from gnss_icd.formats.archives import UNPACKING_ERRORS, is_content, packing_of
from gnss_icd.formats.files import Pathname, input_name, open_input
from gnss_icd.formats.samples.recording import LARGEST_METADATA_BYTES, Unpacker

META, DATA = ".sigmf-meta", ".sigmf-data"

_MOST_MEMBERS = 1000


@dataclass(frozen=True)
class Contents:
    metadata: bytes
    size_bytes: int
    offset_bytes: int = 0
    unpacker: Unpacker | None = None


def read_archive(path: Pathname) -> Contents:
    with open_input(path) as file:
        packing = packing_of(file.read(4))
    try:
        return _read_zip(path) if packing == "zip" else _read_tar(path, bool(packing))
    except InputError:
        raise
    except UNPACKING_ERRORS as error:
        raise InputError(
            f"{input_name(path)} is not a SigMF archive, or is cut off: {error}"
        ) from None


def _read_tar(path: Pathname, is_compressed: bool) -> Contents:
    with tarfile.open(path, "r:*" if is_compressed else "r:") as archive:
        members, metadata = {}, b""
        for each in itertools.islice(archive, _MOST_MEMBERS):
            if each.isreg() and not each.issparse() and is_content(each.name):
                members[each.name] = each
                # Read in passing, since a step back would unpack the file again.
                if each.name.endswith(META) and (file := archive.extractfile(each)):
                    metadata = file.read(LARGEST_METADATA_BYTES)
    samples = members[_names(path, members)[1]]
    if not is_compressed:
        return Contents(metadata, samples.size, samples.offset_data)
    return Contents(metadata, samples.size, 0, functools.partial(_tar_member, path, samples))


def _read_zip(path: Pathname) -> Contents:
    with zipfile.ZipFile(path) as archive:
        meta, data = _names(path, [*filter(is_content, archive.namelist())])
        with archive.open(meta) as file:
            metadata, size = file.read(LARGEST_METADATA_BYTES), archive.getinfo(data).file_size
    return Contents(metadata, size, 0, functools.partial(_zip_member, path, data))


def _names(path: Pathname, members: Collection[str]) -> tuple[str, str]:
    metas = [each for each in members if each.endswith(META)]
    if len(metas) != 1:
        raise InputError(f"{input_name(path)} holds {len(metas)} recordings, not one")
    if (data := metas[0].removesuffix(META) + DATA) not in members:
        raise InputError(f"{input_name(path)} holds no plain {DATA} file")
    return metas[0], data


@contextlib.contextmanager
def _tar_member(path: Pathname, member: tarfile.TarInfo) -> Iterator[IO[bytes]]:
    with tarfile.open(path) as archive:
        file = archive.extractfile(member)
        assert file
        yield file


@contextlib.contextmanager
def _zip_member(path: Pathname, name: str) -> Iterator[IO[bytes]]:
    with zipfile.ZipFile(path) as archive, archive.open(name) as file:
        yield file
