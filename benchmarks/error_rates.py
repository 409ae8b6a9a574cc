# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures and draws the error rate of each decoder in white Gaussian noise.

./run exec python3 benchmarks/error_rates.py --plot docs/error-rates.png
"""

import argparse
import functools
import multiprocessing
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import hadamard

from gnss_icd._kernels import Viterbi
from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec import convolutional
from gnss_icd.fec.bch import ToiCode
from gnss_icd.fec.ldpc import LdpcCode
from gnss_icd.fec.ldpc64 import Ldpc64Code
from gnss_icd.messages.catalog import find_ldpc_code
from gnss_icd.systems.beidou import bcnav1, bcnav2
from gnss_icd.systems.gps.cnav2 import layout as cnav2
from gnss_icd.systems.navic import layout as navic

Trial = Callable[[np.random.Generator, float], tuple[int, int]]
"""From an Eb/N0 in decibels to a number of errors and of tries."""

BATCH = 100
REFERENCE_ITERATIONS = 200


def noise_power(ebn0_db: float, rate: float) -> float:
    return float(1 / (2 * rate * 10 ** (ebn0_db / 10)))


def channel(random: np.random.Generator, bits: Bits, power: float) -> Soft:
    return np.array(random.normal(1 - 2.0 * bits, np.sqrt(power)), np.float32)


def viterbi(random: np.random.Generator, ebn0_db: float) -> tuple[int, int]:
    bits = random.integers(0, 2, 200_000, np.uint8)
    symbols = channel(random, convolutional.encode(bits), noise_power(ebn0_db, 0.5))
    decoded = Viterbi(convolutional.DELAY_BITS).push(symbols)
    return int(np.sum(decoded != bits[: len(decoded)])), len(decoded)


def ldpc(
    message: str, part: str, reference: bool, random: np.random.Generator, ebn0_db: float
) -> tuple[int, int]:
    code, power = find_ldpc_code(message, part), noise_power(ebn0_db, 0.5)
    data = random.integers(0, 2, (BATCH, code.data_bits), np.uint8)
    symbols = channel(random, np.array([*map(code.encode, data)]), power)
    decoded = sum_product(code, 2 * symbols / power) if reference else map(code.decode, symbols)
    pairs = zip(decoded, data, strict=True)
    return sum(bits is None or not np.array_equal(bits, sent) for bits, sent in pairs), BATCH


def sum_product(code: LdpcCode, log_odds: NDArray[Any]) -> list[Any]:
    """The textbook flooding decoder in doubles. Unlike ours, it is told the noise power."""
    columns = np.concatenate(code.checks)
    rows = np.repeat(np.arange(len(code.checks)), [len(check) for check in code.checks])
    row_starts = np.flatnonzero(np.diff(rows, prepend=-1))
    results = []
    for prior in log_odds.astype(float):
        beliefs, said = prior, np.zeros(len(columns))
        for _ in range(REFERENCE_ITERATIONS):
            tangents = np.tanh((beliefs[columns] - said) / 2) + 1e-150
            others = np.multiply.reduceat(tangents, row_starts)[rows] / tangents
            said = 2 * np.arctanh(np.clip(others, -1 + 1e-15, 1 - 1e-15))
            beliefs = prior + np.bincount(columns, said)
            if not np.logical_xor.reduceat(beliefs[columns] < 0, row_starts).any():
                break
        results.append(beliefs[: code.data_bits] < 0)
    return results


def bch(code: ToiCode, random: np.random.Generator, ebn0_db: float) -> tuple[int, int]:
    """A refusal counts as an error."""
    power = noise_power(ebn0_db, code.bits / len(code.encode(0)))
    counts = random.integers(0, min(1 << code.bits, 400), BATCH).tolist()
    return sum(code.decode(channel(random, code.encode(n), power)) != n for n in counts), BATCH


def ldpc64(
    code: Ldpc64Code, reference: bool, random: np.random.Generator, ebn0_db: float
) -> tuple[int, int]:
    power = noise_power(ebn0_db, 0.5)
    data = random.integers(0, 2, (BATCH, code.data_bits), np.uint8)
    symbols = channel(random, np.array([*map(code.encode, data)]), power)
    decoded: Any = (
        sum_product_64(code, 2 * symbols / power) if reference else map(code.decode, symbols)
    )
    return sum(not np.array_equal(*pair) for pair in zip(decoded, data, strict=True)), BATCH


def sum_product_64(code: Ldpc64Code, log_odds: NDArray[Any]) -> list[Any]:
    """The same over GF(64), where each symbol is in two checks, with its own field arithmetic."""
    powers = [1]
    while len(powers) < 63:
        powers.append(powers[-1] << 1 ^ 0b1000011 * (powers[-1] >> 5))
    logs, checks = np.argsort(powers), np.array(code.checks)
    columns, elements = checks[:, :4].ravel(), checks[:, 4:].ravel()
    products = np.zeros((len(columns), 64), int)
    products[:, 1:] = np.array(powers)[(logs[elements - 1, None] + logs) % 63]
    edges, factors = np.arange(len(columns))[:, None], np.argsort(products)
    pairs, partners = np.argsort(columns).reshape(-1, 2), np.zeros(len(columns), int)
    partners[pairs] = pairs[:, ::-1]
    bits, transform, results = np.arange(64)[:, None] >> np.arange(6)[::-1] & 1, hadamard(64), []
    for each in log_odds.astype(float):
        prior, said = np.exp(-each.reshape(-1, 6) @ bits.T), np.ones((len(columns), 64))
        for _ in range(REFERENCE_ITERATIONS):
            told = (prior[columns] * said[partners])[edges, factors]
            spectra = (told / told.sum(1, keepdims=True) @ transform).reshape(-1, 4, 64)
            others = np.prod([np.roll(spectra, n, 1) for n in (1, 2, 3)], 0).reshape(-1, 64)
            said = np.maximum(others @ transform, 1e-15)[edges, products]
            word = np.argmax(prior * said[pairs].prod(1), 1)
            terms = products[edges[:, 0], word[columns]].reshape(-1, 4)
            if not np.bitwise_xor.reduce(terms, 1).any():
                break
        results.append(bits[word].ravel()[: code.data_bits])
    return results


def curves() -> dict[str, tuple[Trial, NDArray[Any], float]]:
    """Each decoder's trial, its values of Eb/N0, and the error rate at which it is judged."""
    found: dict[str, tuple[Trial, NDArray[Any], float]] = {
        "Viterbi (bits)": (viterbi, np.arange(2.5, 6, 0.5), 1e-5)
    }
    for message, frame in (("cnav2", cnav2.FRAME), ("navic-l1", navic.FRAME)):
        trial: Trial = functools.partial(bch, frame.toi_code)
        found[f"{message} TOI"] = (trial, np.arange(3, 9, 0.5), 1e-3)
        for part in ("subframe2", "subframe3"):
            for reference in (False, True):
                trial = functools.partial(ldpc, message, part, reference)
                name = f"{message} {part}{', reference' * reference}"
                found[name] = (trial, np.arange(1.2, 4, 0.2), 1e-3)
    for name, short in (("PRN", bcnav1.PRN_CODE), ("SOH", bcnav1.SOH_CODE)):
        found[f"bcnav1 {name}"] = (functools.partial(bch, short), np.arange(3, 12, 0.5), 1e-3)
    codes = {f"bcnav1 {part}": code for part, code in bcnav1.LDPC_CODES.items()}
    for name, code in (codes | {"bcnav2": bcnav2.LDPC_CODE}).items():
        for reference in (False, True):
            trial = functools.partial(ldpc64, code, reference)
            found[f"{name}{', reference' * reference}"] = (trial, np.arange(1.0, 4, 0.2), 1e-3)
    return found


def measure(name: str, errors_wanted: int) -> list[tuple[float, float]]:
    """Goes on until the curve is below its target. A decoder and its reference meet one noise."""
    trial, levels_db, target = curves()[name]
    # Viterbi's errors come in bursts of several bits.
    errors_wanted *= 10 if trial is viterbi else 1
    points = []
    for number, ebn0_db in enumerate(levels_db):
        random, errors, tries = np.random.default_rng(number), 0, 0
        while errors < errors_wanted and tries < errors_wanted / target:
            new_errors, new_tries = trial(random, ebn0_db)
            errors, tries = errors + new_errors, tries + new_tries
        points.append((float(ebn0_db), max(errors, 1) / tries))
        if points[-1][1] < target:
            break
    return points


def draw(results: dict[str, list[tuple[float, float]]], path: str) -> None:
    from matplotlib import colormaps
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 4.5), layout="tight")
    axes = figure.subplots()
    colours: dict[str, Any] = {}
    for name, points in results.items():
        decoder, _, reference = name.partition(", ")
        colours.setdefault(decoder, colormaps["tab20"](len(colours)))
        style, label = (":", None) if reference else (".-", name)
        axes.semilogy(*np.transpose(points), style, color=colours[decoder], label=label)
    axes.set(xlabel="Eb/N0 (dB)", ylabel="Error rate", title="Dotted: the sum-product reference")
    axes.grid(which="both", alpha=0.3)
    axes.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--errors", type=int, default=40, help="to count at each point")
    parser.add_argument("--plot", metavar="PNG", help="needs matplotlib")
    options = parser.parse_args()
    with multiprocessing.Pool() as pool:
        measured = pool.starmap(measure, [(name, options.errors) for name in curves()], 1)
    results = dict(zip(curves(), measured, strict=True))
    for name, points in results.items():
        target = curves()[name][2]
        levels_db, rates = np.transpose(points[::-1])
        needed_db = np.interp(np.log(target), np.log(rates), levels_db, left=np.nan)
        print(f"{name:32} {target:.0e} at {needed_db:.2f} dB")
    if options.plot:
        draw(results, options.plot)


if __name__ == "__main__":
    main()
