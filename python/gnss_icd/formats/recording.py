"""What is known about one band of a recording."""

from dataclasses import dataclass

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.samples import SampleFormat
from gnss_icd.navigation.gps_time import parse_time

LARGEST_METADATA_BYTES = 20_000_000


@dataclass(frozen=True)
class Recording:
    path: Pathname
    """Of the samples."""
    format: SampleFormat | None = None
    sample_rate: float | None = None
    center_hz: float | None = None
    conjugate: bool = False
    start: str | None = None
    offset_bytes: int = 0
    size_bytes: int | None = None
    """None is to the end of the file."""
    described_in: Pathname | None = None


def readable_time(text: object) -> str | None:
    """A recording is of use even if its time is not."""
    try:
        parse_time(str(text))
    except InputError:
        return None
    return str(text)
