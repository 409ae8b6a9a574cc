"""The flags of acquisition, tracking and the solver."""

import argparse
from typing import Any

from gnss_icd.cli import arguments
from gnss_icd.reception.acquisition.acquirer import DEFAULT_MAX_DOPPLER_HZ
from gnss_icd.reception.pvt.navigator import SOLVERS
from gnss_icd.reception.pvt.solver import DEFAULT_MASK_DEG
from gnss_icd.reception.settings import AUTO
from gnss_icd.reception.tracking.loop_settings import DISCRIMINATORS, MODES

_Flags = dict[str, tuple[str, str, str]]
"""The flag, its metavar and its help, by the name of the block's argument."""

_SEARCH: _Flags = {
    "coherent_s": ("--coherent", "SECONDS", "the length of each correlation"),
    "sums": ("--sums", "N", "how many correlations are added in power"),
    "bin_hz": ("--bin-width", "HZ", "the widest that the Doppler bins may be"),
    "false_alarm_rate": ("--false-alarm-rate", "P", "for each search of one PRN"),
}
_LOOPS: _Flags = {
    "pll_bandwidth_hz": ("--pll-bandwidth", "HZ", "the PLL's noise bandwidth"),
    "pll_order": ("--pll-order", "N", "2 or 3"),
    "fll_bandwidth_hz": ("--fll-bandwidth", "HZ", "that of the FLL, which runs until phase lock"),
    "dll_bandwidth_hz": ("--dll-bandwidth", "HZ", "that of the DLL"),
    "spacing_chips": ("--spacing", "CHIPS", "from the early to the late correlator"),
    "integration_s": ("--integration", "SECONDS", "the coherent time once symbols are in step"),
}


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    arguments.add_band_arguments(parser)
    arguments.add_conjugate(parser)
    add(
        "--max-doppler",
        type=arguments.number,
        default=DEFAULT_MAX_DOPPLER_HZ,
        metavar="HZ",
        help="search this far on both sides of the carrier (default: %(default).0f)",
    )
    arguments.add_json(parser)
    _add_settings(parser.add_argument_group("the search; each is auto by default"), _SEARCH)


def add_tracking_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the tracking loops; each is auto by default")
    group.add_argument(
        "--tracking",
        type=str.lower,
        choices=MODES,
        default=AUTO,
        help="auto is vector, unless the PLL's bandwidth or order is set",
    )
    _add_settings(group, _LOOPS)
    group.add_argument(
        "--discriminator",
        type=str.lower,
        choices=DISCRIMINATORS,
        default=DISCRIMINATORS[0],
        help="of the DLL; double-delta resists multipath (default: %(default)s)",
    )
    parser.add_argument(
        "--dump", metavar="OUT.npz", help="keep the correlations, discriminators and NCOs"
    )


def _add_settings(group: "argparse._ArgumentGroup", flags: _Flags) -> None:
    for name, (flag, metavar, text) in flags.items():
        group.add_argument(
            flag, dest=name, type=arguments.number_or_auto, default=AUTO, metavar=metavar, help=text
        )


def search_settings(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in _SEARCH}


def loop_settings(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("tracking", "discriminator", *_LOOPS)}


def add_solver_arguments(parser: argparse.ArgumentParser, filters: bool = True) -> None:
    add = parser.add_argument
    arguments.add_atmosphere_arguments(parser, "correct")
    add("--allow-unhealthy", action="store_true", help="use unhealthy and marginal satellites")
    add(
        "--allow-pre-operational",
        action="store_true",
        help="use real GPS L5, which is flagged as such, but no faulty satellite",
    )
    add(
        "--mask",
        type=arguments.number,
        default=DEFAULT_MASK_DEG,
        metavar="DEGREES",
        help="leave out the satellites below this elevation (default: %(default).0f)",
    )
    if filters:
        add(
            "--solver",
            type=str.lower,
            choices=SOLVERS,
            default=SOLVERS[0],
            help="each epoch by itself, a Kalman filter, or that filter for an antenna at rest "
            "(default: %(default)s)",
        )


def solver_settings(options: argparse.Namespace) -> dict[str, Any]:
    return {
        "ionosphere": options.iono != "off",
        "troposphere": options.tropo != "off",
        "allow_unhealthy": options.allow_unhealthy,
        "allow_pre_operational": options.allow_pre_operational,
        "solver": getattr(options, "solver", SOLVERS[0]),
        "mask_deg": options.mask,
    }
