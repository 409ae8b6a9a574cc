# SPDX-License-Identifier: GPL-3.0-or-later
"""What the readers of zip, tar and compressed files share."""

import lzma
import posixpath
import tarfile
import zipfile
import zlib

UNPACKING_ERRORS = (
    OSError,
    EOFError,
    zlib.error,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    # zipfile raises these for a password, an unknown method and a damaged header.
    RuntimeError,
    ValueError,
    OverflowError,
)

_SIGNATURES = {
    b"\x1f\x8b": "gzip",
    b"\x1f\x9d": "compress",
    b"PK\3\4": "zip",
    b"\xfd7zX": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    **{b"BZh%d" % level: "bzip2" for level in range(1, 10)},
}


def packing_of(head: bytes) -> str | None:
    """From a file's first four bytes or more."""
    return next((name for start, name in _SIGNATURES.items() if head.startswith(start)), None)


def is_content(member: str) -> bool:
    """False for a folder, and for what macOS adds to an archive."""
    name = posixpath.basename(member)
    return bool(name) and not name.startswith("._") and name != ".DS_Store"
