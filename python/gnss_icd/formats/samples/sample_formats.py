# SPDX-License-Identifier: GPL-3.0-or-later
"""Raw sample formats by name."""

from gnss_icd.errors import InputError
from gnss_icd.formats.samples.bit_fields import BitFields
from gnss_icd.formats.samples.plain_format import SampleFormat

FORMATS = {
    each.name: each
    for each in (
        SampleFormat("cf32", "<f4"),
        SampleFormat("ci16", "<i2", full_scale=32768),
        SampleFormat("ci8", "i1", full_scale=128),
        SampleFormat("cu8", "u1", full_scale=128, zero=127.5),
        SampleFormat("rf32", "<f4", real=True),
        SampleFormat("ri16", "<i2", real=True, full_scale=32768),
        SampleFormat("ri8", "i1", real=True, full_scale=128),
        *(BitFields.usual(real, bits) for bits in (1, 2, 4) for real in (False, True)),
    )
}


# As UHD, SoapySDR, gnss-sdr, GNU Radio, PocketSDR, SigMF and numpy call them.
_OTHER_NAMES = {
    "cf32": ("fc32", "gr_complex", "cfile", "complex64", "cf32_le"),
    "ci16": ("sc16", "cs16", "sc16q11", "ishort", "cshort", "ci16_le"),
    "ci8": ("sc8", "cs8", "ibyte", "cbyte"),
    "cu8": ("uc8",),
    "rf32": ("rf32_le",),
    "ri16": ("ri16_le",),
}
# One program means real samples by each of these, and another means I and Q.
_AMBIGUOUS_NAMES = {
    "f32": ("float", "float32", "f32"),
    "i16": ("short", "int16", "i16", "s16"),
    "i8": ("byte", "char", "int8", "i8", "s8"),
}


def find_format(name: str, *packing: str) -> SampleFormat:
    """A packed format's bit order and coding come in `packing`, or after its name: ci2:lsb."""
    word, *options = (each.strip() for each in str(name).lower().split(":"))
    if options := [*options, *filter(None, packing)]:
        if not isinstance(packed := find_format(word), BitFields):
            raise InputError(
                f"only samples of 1, 2 or 4 bits have a bit order and a coding, not {word}"
            )
        return packed.with_options(*options)
    for own, others in _OTHER_NAMES.items():
        if word in others:
            return FORMATS[own]
    for kind, others in _AMBIGUOUS_NAMES.items():
        if word in others:
            raise InputError(
                f"the sample format {name!r} is ambiguous; "
                f"give c{kind} for I and Q, or r{kind} for real samples"
            )
    if word not in FORMATS:
        raise InputError(f"unknown sample format {name!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[word]
