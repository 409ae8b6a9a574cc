"""A fix from a moment's samples, too short for tracking or any message."""

import math
from collections.abc import Mapping, Sequence

from gnss_icd.datatypes import Record
from gnss_icd.navigation.constants import SPEED_OF_LIGHT
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.reception.acquisition.refinement import Detection
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.decoding.navigation_store import NavigationStore
from gnss_icd.reception.observables.smoothing import Smoothed
from gnss_icd.reception.pvt.coarse_time import solve_coarsely
from gnss_icd.reception.pvt.diagnosis import NOTHING_FOUND
from gnss_icd.reception.pvt.fix_record import UNPROTECTED, fix_record
from gnss_icd.reception.pvt.navigator import Settings, exclusion_event, reasons_for_exclusion
from gnss_icd.reception.pvt.ranges import NoSolutionError
from gnss_icd.reception.pvt.selection import select_ranges
from gnss_icd.reception.pvt.velocity import find_motion
from gnss_icd.signals.description import Signal

# The noise of a Doppler from 0.1 s at 45 dB-Hz. It grows as the time to the power of -1.5.
_DOPPLER_NOISE_MPS = 0.1


def snapshot_records(
    found: Mapping[Signal, Sequence[Detection]],
    seconds: float,
    assistance: Assistance,
    settings: Settings,
) -> list[Record]:
    """Events, a fix for the first sample if there is one, and a summary."""
    time, place, store = assistance.start, assistance.place, NavigationStore(assistance)
    assert time and place
    observables = [
        {
            "t": seconds,
            "signal": signal.name,
            "satellites": [_observed(signal, e, seconds) for e in own],
        }
        for signal, own in found.items()
    ]
    selection = select_ranges(observables, time, store, settings.allow_unhealthy)
    atmosphere = settings.atmosphere(store, time)
    try:
        solution, faulty = solve_coarsely(
            selection.ranges, time, place, atmosphere, settings.mask_deg
        )
    except NoSolutionError as error:
        reasons, fixes = selection.objections | selection.unready, []
        diagnosis = {
            "diagnosis": f"{str(error).capitalize()}." if any(found.values()) else NOTHING_FOUND
        }
    else:
        reasons, diagnosis = reasons_for_exclusion(selection, solution, faulty, settings), {}
        motion = find_motion(solution, _DOPPLER_NOISE_MPS * (0.1 / seconds) ** 1.5)
        fix = fix_record(seconds, solution, motion, store.models)
        error_s = time - GpsTime(fix["week"], fix["tow"])
        fixes = [fix | {"clock_bias_s": error_s} | UNPROTECTED]
    events = [exclusion_event(seconds, *each) for each in reasons.items()]
    return [*events, *fixes, {"type": "summary", "fixes": len(fixes), **diagnosis}]


def _observed(signal: Signal, found: Detection, seconds: float) -> Record:
    chip_m = SPEED_OF_LIGHT / signal.components[0].modulation.chip_rate_hz
    sigma_m = chip_m * math.sqrt(0.25 / (10 ** (found.cn0_dbhz / 10) * seconds))
    # The code's next start left the satellite on a whole millisecond.
    range_m = SPEED_OF_LIGHT * found.code_delay_s * (1 + found.doppler_hz / signal.carrier_hz)
    return Smoothed(0.0, sigma_m, 0.0).to_keys(range_m) | {
        "prn": found.prn,
        "doppler_hz": found.doppler_hz,
        "cn0_dbhz": found.cn0_dbhz,
        "phase_locked": True,
        "lock_time_s": 0.0,
    }
