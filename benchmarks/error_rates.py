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

from gnss_icd.datatypes import Bits, Soft
from gnss_icd.fec import convolutional
from gnss_icd.fec.bch import TOI_BITS, TOI_SYMBOLS
from gnss_icd.fec.ldpc import LdpcCode
from gnss_icd.messages.catalog import find_long_frame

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
    decoded = convolutional.StreamDecoder().push(symbols)
    return int(np.sum(decoded != bits[: len(decoded)])), len(decoded)


def toi(message: str, random: np.random.Generator, ebn0_db: float) -> tuple[int, int]:
    """A refusal counts as an error."""
    code, power = find_long_frame(message).coding.toi, noise_power(ebn0_db, TOI_BITS / TOI_SYMBOLS)
    counts = random.integers(0, 400, BATCH).tolist()
    return sum(code.decode(channel(random, code.encode(n), power)) != n for n in counts), BATCH


def ldpc(
    message: str, part: str, reference: bool, random: np.random.Generator, ebn0_db: float
) -> tuple[int, int]:
    code, power = getattr(find_long_frame(message).coding, part), noise_power(ebn0_db, 0.5)
    data = random.integers(0, 2, (BATCH, code.data_bits), np.uint8)
    symbols = channel(random, np.array([*map(code.encode, data)]), power)
    decoded = sum_product(code, 2 * symbols / power) if reference else map(code.decode, symbols)
    return sum(not np.array_equal(*pair) for pair in zip(decoded, data, strict=True)), BATCH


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


def curves() -> dict[str, tuple[Trial, NDArray[Any], float]]:
    """Each decoder's trial, its values of Eb/N0, and the error rate at which it is judged."""
    found: dict[str, tuple[Trial, NDArray[Any], float]] = {
        "Viterbi (bits)": (viterbi, np.arange(2.5, 6, 0.5), 1e-5)
    }
    for message in ("cnav2", "navic-l1"):
        found[f"{message} TOI"] = (functools.partial(toi, message), np.arange(3, 9, 0.5), 1e-3)
        for part in ("subframe2", "subframe3"):
            for reference in (False, True):
                trial = functools.partial(ldpc, message, part, reference)
                name = f"{message} {part}{', reference' * reference}"
                found[name] = (trial, np.arange(1.2, 4, 0.2), 1e-3)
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
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.5), layout="tight")
    axes = figure.subplots()
    colours: dict[str, str] = {}
    for name, points in results.items():
        decoder, _, reference = name.partition(", ")
        colours.setdefault(decoder, f"C{len(colours)}")
        style, label = (":", None) if reference else (".-", name)
        axes.semilogy(*np.transpose(points), style, color=colours[decoder], label=label)
    axes.set(xlabel="Eb/N0 (dB)", ylabel="Error rate", title="Dotted: the sum-product reference")
    axes.grid(which="both", alpha=0.3)
    axes.legend(fontsize="small", loc="lower left")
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
