"""What each message's data set holds beyond the orbit and the clock."""

from dataclasses import dataclass

from gnss_icd.datatypes import Record
from gnss_icd.navigation import accuracy
from gnss_icd.navigation.ephemeris import Ephemeris
from gnss_icd.navigation.gps_time import GpsTime
from gnss_icd.navigation.systems import SYSTEMS, System
from gnss_icd.signals.carriers import L1_HZ, L2_HZ, L5_HZ, S_HZ


@dataclass(frozen=True, kw_only=True)
class LnavEphemeris(Ephemeris):
    message = "lnav"

    iode: int
    iodc: int
    l2_codes: int = 1
    l2p_data_off: bool = False

    def is_healthy(self, carrier_hz: float) -> bool:
        return not self.health & SYSTEMS[self.system].lnav_health_masks.get(carrier_hz, ~0)

    def is_marginal(self) -> bool:
        """As the GPS SPS Performance Standard has it (IS-GPS-705J, 6.4.5.2)."""
        return self.ura_index >= 8


@dataclass(frozen=True, kw_only=True)
class CnavEphemeris(Ephemeris):
    """`ura_index` is the elevation-dependent one. `health` holds L1, L2 and L5, L5 lowest."""

    message = "cnav"

    t_op: int
    wn_op: int | None = None
    """The full week of `t_op`."""
    ura_ned0_index: int = 0
    ura_ned1_index: int = 0
    ura_ned2_index: int = 0
    isc_l1ca: float | None = None
    isc_l2c: float | None = None
    isc_l5i5: float | None = None
    isc_l5q5: float | None = None
    integrity_status: bool = False
    l2c_phasing: bool = False
    fit_interval_s: int = 3 * 3600

    def covers(self, time: GpsTime) -> bool:
        # A set is valid while it is on the air, and some simulators keep LNAV's earlier start.
        return super().covers(time) or 0 < self.reference_time - time <= 2 * 3600

    def is_healthy(self, carrier_hz: float) -> bool:
        return not self.health & {L1_HZ: 4, L2_HZ: 2, L5_HZ: 1}[carrier_hz]

    def accuracy(self, time: GpsTime, elevation: float) -> accuracy.Accuracy:
        predicted = self.reference_time.nearest(self.t_op)
        if self.wn_op:
            predicted = GpsTime(self.wn_op, self.t_op)
        indexes = self.ura_ned0_index, self.ura_ned1_index, self.ura_ned2_index
        return accuracy.combined(
            accuracy.elevation_dependent_ura(self.ura_index, elevation),
            accuracy.non_elevation_dependent_ura(indexes, time - predicted),
        )

    def is_marginal(self) -> bool:
        return super().is_marginal() or self.ura_ned0_index in accuracy.NO_PREDICTION


@dataclass(frozen=True, kw_only=True)
class Cnav2Ephemeris(CnavEphemeris):
    """`health` is that of L1C."""

    message = "cnav2"

    isc_l1cp: float | None = None
    isc_l1cd: float | None = None

    def is_healthy(self, carrier_hz: float) -> bool:
        return not self.health


@dataclass(frozen=True, kw_only=True)
class NavicEphemeris(Ephemeris):
    """Its times are on NavIC's scale. `rsf` is 1 if the clock refers to the S band, 0 if to L1."""

    message = "navic-l1"
    host = "navic"

    iodec: int
    rsf: int = 0
    isc_l1p_or_s: float = 0.0
    isc_l1d: float = 0.0

    def delays(self) -> dict[str, float]:
        """NavIC L1 SPS ICD, Appendix C."""
        t_gd, reference_hz = self.t_gd or 0.0, S_HZ if self.rsf else L1_HZ
        return {
            "t_gd": t_gd,
            "isc_l1p": self.isc_l1p_or_s if self.rsf else 0.0,
            "isc_s": 0.0 if self.rsf else self.isc_l1p_or_s,
            "isc_l1d": self.isc_l1d,
            # The clock is that of the pair of the reference signal and L5.
            "isc_l5": t_gd * (1 - (reference_hz / L5_HZ) ** 2),
        }

    def is_marginal(self) -> bool:
        """6.2.1.8 warns of the indexes above 4."""
        return super().is_marginal() or self.ura_index > 4


CNAV_LATE_FIELDS = ("t_gd", "isc_l1ca", "isc_l2c", "isc_l5i5", "isc_l5q5", "wn_op")
"""What only message type 30 carries. A set is whole without them."""

KINDS: dict[str, type[Ephemeris]] = {
    kind.message: kind for kind in (LnavEphemeris, CnavEphemeris, Cnav2Ephemeris, NavicEphemeris)
}


def ephemeris_in(record: Record) -> Ephemeris:
    return KINDS[record["message"]].from_fields(record)


def lnav_fit_interval_s(system: System, is_long: bool, iodc: int) -> int:
    """A long one that the IODC does not tell is the shortest of them, half as long again."""
    usual_s = system.fit_interval_s["lnav"]
    told = (3600 * hours for hours, iodcs in system.long_fit_hours.items() if iodc in iodcs)
    return next(told, usual_s * 3 // 2) if is_long else usual_s


def navic_fit_interval_s(iodec: int) -> int:
    """Twice the validity period (NavIC L1 SPS ICD, Table 19), which may begin at `t_oe`."""
    return 2 * (4 * 3600 if iodec <= 5 else 6 * 3600 if iodec >= 14 else 1800)
