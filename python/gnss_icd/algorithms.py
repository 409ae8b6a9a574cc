# SPDX-License-Identifier: GPL-3.0-or-later
"""The documents' user algorithms, each by itself. They need no GNU Radio.

An `ephemeris` is an ephemeris record, as the parsers and `read_ephemerides` give. `fields` are a
message's, or for the 18 s frames those of its subframe 3. A time is a full GPS week and a time of
week on the satellite's own system time. A position is latitude and longitude in degrees and height
above the ellipsoid in metres.
"""

import contextlib
import importlib
import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from gnss_icd.datatypes import Values, Vector
from gnss_icd.errors import InputError
from gnss_icd.formats.files import Pathname
from gnss_icd.formats.rinex.nav_reader import read_navigation
from gnss_icd.messages.catalog import ephemeris_in
from gnss_icd.messages.description import MESSAGES
from gnss_icd.messages.facts import TimeOffsets
from gnss_icd.navigation.delays import group_delay, troposphere
from gnss_icd.navigation.delays.ionosphere import IonosphereModel, Klobuchar
from gnss_icd.navigation.delays.ionosphere_grid import IonosphereGrid
from gnss_icd.navigation.geodesy import checked_place
from gnss_icd.navigation.orbits.almanac import Almanac
from gnss_icd.navigation.orbits.corrections import corrected
from gnss_icd.navigation.orbits.ephemeris import EPHEMERIS_KINDS, Ephemeris
from gnss_icd.navigation.time.earth_orientation import EarthOrientation
from gnss_icd.navigation.time.gps_time import GpsTime
from gnss_icd.navigation.time.utc import UtcParameters
from gnss_icd.reception.pvt.corrections import CORRECTORS
from gnss_icd.signals.carriers import L1_HZ
from gnss_icd.systems.galileo.has import content as has_content
from gnss_icd.systems.gps.facts import ggto_in
from gnss_icd.systems.gps.lnav import nmct

__all__ = [
    "almanacs",
    "build_has_message",
    "differential_correction",
    "earth_orientation",
    "ecef_to_inertial",
    "grid_delay_m",
    "group_delay_s",
    "ionosphere_delay_m",
    "ionosphere_free_m",
    "is_within_fit_interval",
    "klobuchar_delay_m",
    "nmct_deviations_m",
    "nmct_validity_tow",
    "parse_has_message",
    "read_ephemerides",
    "satellite_state",
    "sbas_correction",
    "sbas_ionosphere_delay_m",
    "time_offsets_s",
    "troposphere_delay_m",
    "user_range_accuracy_m",
    "utc",
]

_Fields = Mapping[str, Any]


@contextlib.contextmanager
def _needing(what: str) -> Iterator[None]:
    try:
        yield
    except (KeyError, TypeError) as error:
        raise InputError(f"this needs {what} ({error!r})") from None


def _navic() -> Any:
    """Imported on use, so that the other functions work without that system."""
    return importlib.import_module("gnss_icd.systems.navic.facts")


def _fact_in(fields: _Fields, kind: Any, time: GpsTime) -> Any:
    """A fact of this kind, if the fields are all those of one of the messages' layouts."""
    for message in MESSAGES.values():
        if any(layout.items.keys() <= fields.keys() for _, layout in message.layouts()):
            facts = message.facts(1, dict(fields), time)
            return next((each for each in facts if isinstance(each, kind)), None)
    return None


def _orbit(record: _Fields) -> Ephemeris:
    with _needing("an ephemeris record"):
        if record["message"] == Almanac.message:
            return Almanac.from_fields(record)
        return ephemeris_in(dict(record))


def _record(orbit: Ephemeris) -> Values:
    return {"type": "ephemeris", **orbit.to_record()}


def read_ephemerides(path: Pathname, messages: str = "lnav,cnav,cnav2,navic-l1") -> list[Values]:
    """The ephemerides in a RINEX navigation file: those of a list of messages, or of "all"."""
    kinds = EPHEMERIS_KINDS
    names = [*kinds] if messages == "all" else messages.split(",")
    names = [each if each in kinds else MESSAGES.find(each).name for each in names]
    found = (each.ephemeris for each in read_navigation(path).data_sets)
    return [_record(each) for each in found if each.message in names]


def almanacs(message: str, fields: _Fields, week: int, sender: int = 1) -> list[Values]:
    """The full, midi or reduced ones in a message of `week`, for `satellite_state`.

    The `sender`'s PRN tells QZSS's from GPS's. Galileo's span several pages, so its `fields` are
    one of the "joined" entries of a message record.
    """
    with _needing("the fields of a message"):
        facts = MESSAGES.find(message).facts(sender, dict(fields), GpsTime(week, 0))
        return [_record(each) for each in facts if isinstance(each, Almanac)]


def satellite_state(ephemeris: _Fields, week: int, tow: float) -> Values:
    """`ecef_m`, `velocity_ecef_mps`, `clock_s` with its part `relativity_s`, and `clock_drift`."""
    orbit, time = _orbit(ephemeris), GpsTime(week, tow)
    if not orbit.is_orbit():
        raise InputError(f"the ephemeris of PRN {orbit.prn} describes no orbit")
    state = orbit.state(time)
    return {
        "ecef_m": state.position_m,
        "velocity_ecef_mps": state.velocity_mps,
        "clock_s": state.clock_s,
        "relativity_s": state.clock_s - orbit.clock_polynomial_s(time),
        "clock_drift": state.clock_drift,
    }


def is_within_fit_interval(ephemeris: _Fields, week: int, tow: float) -> bool:
    return _orbit(ephemeris).covers(GpsTime(week, tow))


def user_range_accuracy_m(
    ephemeris: _Fields, week: int, tow: float, elevation_deg: float
) -> tuple[float, float] | None:
    """The nominal URA and its bound. None where the satellite makes no useful promise."""
    orbit = _orbit(ephemeris)
    if orbit.is_marginal():
        return None
    return orbit.accuracy(GpsTime(week, tow), math.radians(elevation_deg))


def group_delay_s(ephemeris: _Fields, code: str) -> float:
    """What to take off `clock_s` for a code, from T_GD and its inter-signal correction.

    GPS has l1ca, l1p, l1cp, l1cd, l2p, l2ca, l2c, l5i5 and l5q5; NavIC has l1p, l1d, l5 and s;
    Galileo has e1, e5a and e5b.
    """
    orbit = _orbit(ephemeris)
    return group_delay.group_delay_s(group_delay.find_code(orbit.system, code), orbit.delays())


def ionosphere_free_m(ephemeris: _Fields, pseudoranges_m: Mapping[str, float]) -> float:
    """From two codes' pseudoranges, such as {"l1ca": ..., "l5q5": ...}. `clock_s` fits it as is."""
    orbit = _orbit(ephemeris)
    ranges_m = {group_delay.find_code(orbit.system, k): v for k, v in pseudoranges_m.items()}
    return group_delay.ionosphere_free_m(ranges_m, orbit.delays())


def klobuchar_delay_m(
    fields: _Fields,
    position: Sequence[float],
    azimuth_deg: float,
    elevation_deg: float,
    tow: float,
    carrier_hz: float = L1_HZ,
) -> float | None:
    """By GPS's model or NavIC's. None outside the area that NavIC's message names."""
    time = GpsTime(0, tow)
    with _needing("the fields alpha0 to beta3"):
        if "min_lat_deg" in fields:
            model = _navic().klobuchar_in(fields)
        else:
            model = _fact_in(fields, Klobuchar, time) or Klobuchar.from_fields(fields)
    return _model_delay_m(model, position, azimuth_deg, elevation_deg, time, carrier_hz)


def ionosphere_delay_m(
    message: str,
    fields: _Fields,
    position: Sequence[float],
    azimuth_deg: float,
    elevation_deg: float,
    week: int,
    tow: float,
    carrier_hz: float = L1_HZ,
) -> float | None:
    """By the model in a message: NTCM-G, BDGIM or Klobuchar. None outside its area."""
    time = GpsTime(week, tow)
    with _needing("the fields of an ionosphere model"):
        facts = MESSAGES.find(message).facts(1, dict(fields), time)
        model = next((each for each in facts if isinstance(each, IonosphereModel)), None)
    if model is None:
        raise InputError(f"these fields hold no ionosphere model of {message}")
    return _model_delay_m(model, position, azimuth_deg, elevation_deg, time, carrier_hz)


def _model_delay_m(
    model: IonosphereModel,
    position: Sequence[float],
    azimuth_deg: float,
    elevation_deg: float,
    time: GpsTime,
    carrier_hz: float,
) -> float | None:
    place = checked_place(position)
    azimuth, elevation = math.radians(azimuth_deg), math.radians(elevation_deg)
    return (
        model.delay_m(place, azimuth, elevation, time, carrier_hz) if model.covers(place) else None
    )


def grid_delay_m(
    regions: Iterable[_Fields],
    position: Sequence[float],
    azimuth_deg: float,
    elevation_deg: float,
    carrier_hz: float = L1_HZ,
) -> tuple[float, float] | None:
    """The delay and its standard deviation, from the fields of NavIC's messages of type 5."""
    grid = IonosphereGrid()
    with _needing("the fields of NavIC's type 5"):
        for fields in regions:
            grid.add_region(_navic().grid_region_in(fields))
    azimuth, elevation = math.radians(azimuth_deg), math.radians(elevation_deg)
    return grid.delay_m(checked_place(position), azimuth, elevation, carrier_hz)


def troposphere_delay_m(position: Sequence[float], elevation_deg: float) -> float:
    return troposphere.troposphere_delay_m(checked_place(position), math.radians(elevation_deg))


def _utc_parameters(fields: _Fields | None, time: GpsTime) -> UtcParameters:
    with _needing("the fields of a UTC message"):
        if fields is None:
            return UtcParameters.from_table(time)
        found: UtcParameters | None = _fact_in(fields, UtcParameters, time)
        return (found or UtcParameters.from_fields(fields)).near(time.week)


def utc(fields: _Fields | None, week: int, tow: float, npli: bool = False) -> str:
    """As ISO 8601. Without `fields` it goes by the known leap seconds. `npli` is for UTC(NPLI)."""
    if npli:
        fields = _navic().with_npli_terms(fields or {})
    time = GpsTime(week, tow)
    return _utc_parameters(fields, time).to_iso(time)


def time_offsets_s(fields: _Fields, week: int, tow: float) -> dict[str, float]:
    """The sender's system time less that of "gps", "galileo" or "glonass", as far as it says."""
    with _needing("the fields of a message"):
        offsets = ggto_in(fields) if "a0_ggto" in fields else TimeOffsets({})
        if "gnss_offsets" in fields:
            offsets = _navic().time_offsets_in(fields)
        offsets = _fact_in(fields, TimeOffsets, GpsTime(week, tow)) or offsets
    return {system: each.at(GpsTime(week, tow)) for system, each in offsets.by_system.items()}


def _orientation(fields: _Fields, time: GpsTime, utc_fields: _Fields | None) -> EarthOrientation:
    parameters = _utc_parameters(utc_fields, time)
    with _needing("the fields of an Earth orientation message"):
        # Not every message counts weeks as GPS does.
        utc_fields = {**utc_fields, "wn_ot": parameters.wn_ot} if utc_fields else {}
        return EarthOrientation.from_fields(fields, time, parameters, utc_fields)


def earth_orientation(
    fields: _Fields, week: int, tow: float, utc_fields: _Fields | None = None
) -> Values:
    """`pole_x_arcsec`, `pole_y_arcsec` and `ut1_less_gps_s`.

    The message does not give its week. The UTC message of the same upload does, as `utc_fields`;
    without that, the time must lie within 3.5 days of the message's `t_eop`.
    """
    found = _orientation(fields, GpsTime(week, tow), utc_fields)
    return {name: value for name, value in vars(found).items() if name != "time"}


def ecef_to_inertial(
    fields: _Fields, week: int, tow: float, utc_fields: _Fields | None = None
) -> Vector:
    """The matrix that turns Earth-fixed positions into those of the GCRS."""
    return _orientation(fields, GpsTime(week, tow), utc_fields).to_inertial()


def differential_correction(ephemeris: _Fields, messages: Iterable[_Fields]) -> Values | None:
    """The corrected ephemeris, from CNAV's types 13 and 14 or 34, CNAV-2's page 5, or NavIC's 14.

    None if they hold no corrections that apply to it.
    """
    orbit = _orbit(ephemeris)
    correctors = [make() for make in CORRECTORS[orbit.time_system]]
    with _needing("the fields of messages"):
        for fields, corrector in itertools.product(messages, correctors):
            corrector.add(orbit.message, orbit.prn, fields, None)
    found = next(filter(None, (each.find(orbit) for each in correctors)), None)
    return _record(corrected(orbit, found)) if found else None


def nmct_validity_tow(fields: _Fields) -> int | None:
    """From LNAV's subframe 2. The table to use is that of the satellite with the latest."""
    with _needing("the fields of LNAV's subframe 2"):
        return nmct.validity_tow(fields["t_oe"], fields["aodo"])


def nmct_deviations_m(sender: int, fields: _Fields) -> dict[int, float]:
    """What to take off each PRN's pseudorange. Empty if the table is encrypted or absent."""
    with _needing("the fields of LNAV's correction table"):
        return nmct.range_deviations_m(sender, fields)


def parse_has_message(octets: bytes, mask: Sequence[_Fields] = ()) -> Values:
    """The fields of a whole HAS message. One without a mask needs the `mask` of another."""
    with _needing("the `mask` of a HAS message"):
        return has_content.parse(bytes(octets), dict.fromkeys(range(32), mask) if mask else {})


def build_has_message(fields: _Fields, mask: Sequence[_Fields] = ()) -> bytes:
    """The reverse. A satellite of the mask that has no value is sent as not available."""
    with _needing("the fields of a HAS message"):
        return has_content.build(fields, mask)


def _provider(records: Iterable[_Fields], time: GpsTime) -> Any:
    """What one SBAS satellite had said by `time`, from which its ages count."""
    home = importlib.import_module("gnss_icd.systems.sbas.provider")
    with _needing('the message records of `decode`, with their "week" and "tow"'):
        timed = [(GpsTime(e["week"], 0) + e["tow"] - time, e) for e in records if e.get("valid")]
        if len(prns := {each["prn"] for _, each in timed}) != 1:
            raise InputError(f"this needs the messages of one satellite, not of {len(prns)}")
        provider = home.Provider(*prns)
        for t, each in sorted(timed, key=lambda each: each[0]):
            if t <= 0:
                provider.add(each["fields"], t)
    return provider


def sbas_correction(
    records: Iterable[_Fields], ephemeris: _Fields, week: int, tow: float
) -> Values | None:
    """`ecef_m` and `clock_m` to add to an LNAV set's, and their `sigma_m`; None if there are none.

    The `records` are one satellite's messages, as `decode` gives them.
    """
    time, orbit = GpsTime(week, tow), _orbit(ephemeris)
    provider = _provider(records, time)
    if not (found := provider.is_usable(0) and provider.correction(orbit.prn, [orbit], 0, time)):
        return None
    return {"ecef_m": found.position_m, "clock_m": found.clock_m, "sigma_m": found.accuracy.bound_m}


def sbas_ionosphere_delay_m(
    records: Iterable[_Fields],
    position: Sequence[float],
    azimuth_deg: float,
    elevation_deg: float,
    week: int,
    tow: float,
    carrier_hz: float = L1_HZ,
) -> tuple[float, float] | None:
    """The delay and its standard deviation, from the same records. None outside their grid."""
    provider = _provider(records, GpsTime(week, tow))
    angles = math.radians(azimuth_deg), math.radians(elevation_deg)
    grid: IonosphereGrid = provider.grid(0)
    place = checked_place(position)
    return grid.delay_m(place, *angles, carrier_hz) if provider.is_usable(0) else None
