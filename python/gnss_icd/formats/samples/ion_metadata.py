# SPDX-License-Identifier: GPL-3.0-or-later
"""The ION GNSS SDR Metadata Standard, as its reference converter reads it."""

import dataclasses
import os
from collections.abc import Callable, Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname, input_name
from gnss_icd.formats.samples.packed_samples import Field, packed
from gnss_icd.formats.samples.recording import LARGEST_METADATA_BYTES, Recording, readable_time
from gnss_icd.formats.text import read_text
from gnss_icd.signals.carriers import L1_HZ, L2_HZ, L5_HZ

_UNITS = {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_LARGEST_CHUNK_BYTES = 4096
_LARGEST_BLOCK = 1 << 24
# The signs of the parts in the order in which they are stored; the third is whether Q is first.
_FORMATS = {
    "if": ((1,), False), "ifn": ((-1,), False),
    "iq": ((1, 1), False), "iqn": ((1, -1), False), "inq": ((-1, 1), False),
    "inqn": ((-1, -1), False), "qi": ((1, 1), True), "qin": ((1, -1), True),
    "qni": ((-1, 1), True), "qnin": ((-1, -1), True),
}  # fmt: skip


def _from_gray(code: int) -> int:
    return code and code ^ _from_gray(code >> 1)


# From a code and half the number of codes, to a sign and a size. "A" makes the levels odd.
_ENCODINGS: dict[str, Callable[[int, int], tuple[int, int]]] = {
    "ob": lambda code, half: (1, code - half),
    "og": lambda code, half: (1, _from_gray(code) - half),
    "tc": lambda code, half: (1, (code + half) % (2 * half) - half),
    "sm": lambda code, half: (1 - 2 * (code // half), code % half),
    "ms": lambda code, half: (1 - 2 * (code & 1), code >> 1),
}


def read_ion(path: Pathname) -> list[Recording]:
    name, text = input_name(path), read_text(path, LARGEST_METADATA_BYTES)
    if "<!ENTITY" in text:
        raise InputError(f"{name} defines XML entities, which ION metadata has no use for")
    try:
        root = ElementTree.fromstring(text.lstrip())
        recordings = [
            each for file in root.findall("{*}file") for each in _streams(path, root, file)
        ]
    except (ElementTree.ParseError, ValueError, LookupError, ArithmeticError) as error:
        raise InputError(f"cannot read the ION metadata {name}: {error}") from None
    if not recordings:
        raise InputError(f"{name} describes no file of samples")
    return recordings


def _child(parent: Element, tag: str) -> Element:
    if (child := parent.find(f"{{*}}{tag}")) is None:
        raise ValueError(f"a <{parent.tag.rpartition('}')[2]}> has no <{tag}>")
    return child


def _word(parent: Element, tag: str) -> str:
    return (parent.findtext(f"{{*}}{tag}") or "").strip().lower()


def _count(parent: Element, tag: str, least: int = 0) -> int:
    if not least <= (count := int(_word(parent, tag) or 0)) < 1 << 62:
        raise ValueError(f"<{tag}> must be at least {least}")
    return count


def _hertz(element: Element) -> float:
    return float(element.text or 0) * _UNITS[element.get("format", "hz").lower()]


def _defined(root: Element, parent: Element, tag: str) -> Element:
    """An element may stand for another of the same id that has the content."""
    reference = _child(parent, tag)
    same = (e for e in root.iterfind(f".//{{*}}{tag}") if e.get("id") == reference.get("id"))
    return reference if len(reference) else max(same, key=len)


def _streams(path: Pathname, root: Element, file: Element) -> Iterator[Recording]:
    lane = _defined(root, file, "lane")
    base_hz = _hertz(_child(_defined(root, lane, "system"), "freqbase"))
    if any(len(lane.findall(f".//{{*}}{tag}")) != 1 for tag in ("block", "chunk", "lump")):
        raise ValueError("only a lane of one kind of block, chunk and lump can be read")
    block = _child(lane, "block")
    chunk = _child(block, "chunk")
    cycles, header, footer = (_count(block, tag) for tag in ("cycles", "sizeheader", "sizefooter"))
    framing = {"chunks": cycles, "header_bytes": header, "footer_bytes": footer}
    if not cycles or not header + footer:
        framing = {}
    url = (_child(file, "url").text or "").strip().replace("\\", "/")

    for stream, fields, chunk_bytes in _layouts(chunk):
        sample_format = packed(f"packed {stream.get('id')}", chunk_bytes, fields, **framing)
        if max(sample_format.unit_samples, sample_format.unit_bytes) > _LARGEST_BLOCK:
            raise ValueError(f"a block has more than {_LARGEST_BLOCK} samples or bytes")
        band = _defined(root, stream, "band")
        is_inverted = _word(band, "inverted") in ("true", "1")
        yield Recording(
            os.path.join(os.path.dirname(path), os.path.basename(url)),
            sample_format,
            base_hz * _count(stream, "ratefactor", 1),
            _center_hz(band, is_inverted, sample_format.real),
            conjugate=is_inverted,
            start=readable_time(file.findtext("{*}timestamp")),
            offset_bytes=_count(file, "offset") + (0 if cycles else header),
            described_in=path,
        )


def _center_hz(band: Element, is_inverted: bool, is_real: bool) -> float:
    """The standard's centre lies at the translated frequency. Some files put the carrier there."""
    center_hz, translated = _hertz(_child(band, "centerfreq")), band.find("{*}translatedfreq")
    shift_hz = 0.0 if translated is None else _hertz(translated)
    if is_inverted:
        # Conjugation mirrors the translated frequency too. Real samples hold it with both signs.
        shift_hz = -abs(shift_hz) if is_real else -shift_hz
    is_carriers = any(abs(center_hz + shift_hz - each) < 1 for each in (L1_HZ, L2_HZ, L5_HZ))
    return round(center_hz if is_carriers else center_hz - shift_hz, 3)


def _layouts(chunk: Element) -> Iterator[tuple[Element, list[tuple[Field, ...]], int]]:
    """Bits count from the top of the first word."""
    size, words = _count(chunk, "sizeword", 1), _count(chunk, "countwords", 1)
    if size not in (1, 2, 4, 8) or size * words > _LARGEST_CHUNK_BYTES:
        raise ValueError(f"a chunk must be up to {_LARGEST_CHUNK_BYTES} bytes, in words of 1 to 8")
    lump = _child(chunk, "lump")
    streams = lump.findall("{*}stream")
    lump_bits = sum(_count(each, "packedbits", 1) for each in streams)
    lumps, spare = divmod(8 * size * words, lump_bits)
    if not lumps:
        raise ValueError("a lump is larger than its chunk")
    starts = [spare * (_word(chunk, "padding") == "head") + n * lump_bits for n in range(lumps)]
    if _word(lump, "shift") == "right":
        starts.reverse()

    before = 0
    for stream in streams:
        signs, is_q_first = _FORMATS[_word(stream, "format")]
        bits, count = _count(stream, "quantization", 1), _count(stream, "ratefactor", 1)
        room = _count(stream, "packedbits")
        if (padding := room - count * bits * len(signs)) < 0:
            raise ValueError(f"the samples of stream {stream.get('id')} exceed its packedbits")
        first = before + padding * (_word(stream, "alignment") == "right")
        places = [first + n * bits * len(signs) for n in range(count)]
        if _word(stream, "shift") == "right":
            places.reverse()
        kinds = [_coding(_word(stream, "encoding"), bits, sign) for sign in signs]
        samples = [
            [_placed(kind, chunk, start + place + n * bits, bits) for n, kind in enumerate(kinds)]
            for start in starts
            for place in places
        ]
        yield stream, [tuple(e[::-1] if is_q_first else e) for e in samples], size * words
        before += room


def _coding(encoding: str, bits: int, sign: int) -> Field:
    """Its word type is only the kind."""
    if (encoding, bits) in (("fp", 32), ("fp", 64)):
        return Field(0, "f", scale=sign)
    if encoding in ("tc", "int8", "int16") and bits in (8, 16, 32):
        return Field(0, "i", scale=sign / 2 ** (bits - 1))
    if encoding == "sign" and bits == 1:
        return Field(0, "u", levels=(sign, -sign))
    if encoding.removesuffix("a") not in _ENCODINGS or bits > 16:
        raise ValueError(f"the encoding {encoding.upper()!r} of {bits} bits cannot be read")
    half, is_odd = 1 << bits - 1, encoding.endswith("a")
    pairs = (_ENCODINGS[encoding[:2]](code, half) for code in range(2 * half))
    return Field(0, "u", levels=tuple(sign * s * (size + is_odd / 2) / half for s, size in pairs))


def _placed(kind: Field, chunk: Element, first_bit: int, bits: int) -> Field:
    size, words = _count(chunk, "sizeword"), _count(chunk, "countwords")
    word, within = divmod(first_bit, 8 * size)
    shift, order = 8 * size - within - bits, ">" if _word(chunk, "endian") == "big" else "<"
    if shift < 0 or (not kind.levels and shift % 8):
        raise ValueError("a sample lies across two words")
    offset = size * (words - 1 - word if _word(chunk, "wordshift") == "right" else word)
    if not kind.levels:
        offset, size, shift = offset + (within if order == ">" else shift) // 8, bits // 8, 0
    return dataclasses.replace(
        kind, offset=offset, word_type=f"{order}{kind.word_type}{size}", shift=shift
    )
