# SPDX-License-Identifier: GPL-3.0-or-later
import hashlib

import numpy as np
import pytest

from gnss_icd.fec.registers import shift_register
from gnss_icd.signals.catalog import find_signal
from gnss_icd.signals.description import SIGNALS
from support import command, shared_table

WEEK_CHIPS = 604800 * 10_230_000


def digest(chips):
    return hashlib.sha256((chips + ord("0")).tobytes()).hexdigest()


def test_every_code_has_its_published_digest():
    rows = shared_table("icd/tables/code-digests.csv")
    assert len(rows) == 1452
    for row in rows:
        code = find_signal(row["signal"]).code(row["component"], int(row["prn"]))
        assert code.length == int(row["length"])
        assert digest(code.chips(0, code.length)) == row["sha256"], row


def test_the_codes_of_the_further_signals_have_their_published_digests():
    rows = [e for e in shared_table("icd/tables/code-digests-more.csv") if e["signal"] in SIGNALS]
    assert len(rows) == 1447
    for row in rows:
        code = find_signal(row["signal"]).code(row["component"], int(row["prn"]))
        assert code.length == int(row["length"])
        assert digest(code.chips(0, code.length)) == row["sha256"], row


@pytest.mark.parametrize(
    ("prn", "initial", "final"),
    [(1, 0o624145772, 0o267724236), (2, 0o506610362, 0o167516066)],  # IS-GPS-200N, Table 3-IIa
)
def test_cl_ends_in_the_state_that_the_document_prints(prn, initial, final):
    def outputs(state):
        for _ in range(27):
            yield state & 1
            state = state >> 1 ^ 0o445112474 * (state & 1)

    chips = find_signal("gps-l2c").code("pilot", prn).chips(0, 767250)
    assert chips[:27].tolist() == [*outputs(initial)]
    # The register runs on from the final state as the polynomial does from the last chips.
    later = chips[-28:-1].tolist()
    for _ in range(27):
        later.append(sum(later[-tap] for tap in (3, 4, 5, 6, 9, 11, 13, 16, 19, 21, 24, 27)) & 1)
    assert later[27:] == [*outputs(final)]


def test_every_window_of_the_p_code_has_its_published_digest():
    rows = shared_table("icd/tables/gps-p-windows.csv")
    assert len(rows) == 4 * 37
    for row in rows:
        code = find_signal("gps-l1p").code("data", int(row["prn"]))
        assert digest(code.chips(int(row["first_chip_of_week"]), 4096)) == row["sha256"], row


def test_the_p_code_holds_its_registers_at_a_late_x2_epoch():
    def register(taps, vector, length, cycles, period):
        cycle = shift_register(taps, [int(stage) for stage in vector[::-1]], length)
        return np.append(np.tile(cycle, cycles), np.full(period - length * cycles, cycle[-1]))

    x1 = register((6, 8, 11, 12), "001001001000", 4092, 3750, 15_345_000)
    x1 ^= register((1, 2, 5, 8, 9, 10, 11, 12), "010101010100", 4093, 3749, 15_345_000)
    x2 = register((1, 3, 4, 5, 7, 8, 9, 10, 11, 12), "100100100101", 4092, 3750, 15_345_037)
    x2 ^= register((2, 3, 4, 8, 9, 12), "010101010100", 4093, 3749, 15_345_037)
    chips = 300_000 * len(x2) + np.arange(-5000, 5000)
    np.testing.assert_array_equal(
        find_signal("gps-l1p").code("data", 23).chips(chips[0], len(chips)),
        x1[chips % len(x1)] ^ x2[(chips - 23) % len(x2)],
    )


def test_the_p_code_runs_on_into_the_next_week_however_it_is_asked_for():
    code = find_signal("gps-l1p").code("data", 37)
    single = [code.chips(chip, 1)[0] for chip in range(-5000, 100)]
    assert code.chips(WEEK_CHIPS - 5000, 5100).tolist() == single


@pytest.mark.parametrize(
    ("flags", "printed"),
    [
        ("gps-l1ca --component data --prns 1,2 --length 10", "1 1100100000\n2 1110010000\n"),
        ("gps-l5 --component overlay --prns 3", "3 00000100110101001110\n"),
        ("gps-l5 --component data-overlay --prns 3 --first-chip 4", "3 1101010000\n"),
        (f"gps-l1p --prns 1 --first-chip {WEEK_CHIPS * 10**9} --length 12", "1 100100100100\n"),
    ],
)
def test_the_command_prints_the_documents_chips(flags, printed):
    assert command("codes", "--signal", *flags.split(), text=True).stdout == printed


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("gps-l1p --prns 1", "--length"),
        ("gps-l2c --prns 64", "no PRN 64; its codes are 1-63 and 159-210"),
        ("gps-l1ca --component pilot", "no 'pilot' code"),
        ("gps-l1ca --length 0", "at least 1"),
        ("gps-l1ca --first-chip -1", "counts from 0"),
    ],
)
def test_the_command_refuses_what_has_no_chips(flags, cause):
    result = command("codes", "--signal", *flags.split(), text=True)
    assert (result.returncode, result.stdout) == (2, "")
    assert cause in result.stderr
