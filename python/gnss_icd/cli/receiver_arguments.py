"""The flags of acquisition and the solver, which several commands share."""

import argparse
from typing import Any

from gnss_icd.cli import arguments
from gnss_icd.reception.acquisition.acquirer import DEFAULT_MAX_DOPPLER_HZ
from gnss_icd.reception.pvt.navigator import SOLVERS
from gnss_icd.reception.pvt.solver import DEFAULT_MASK_DEG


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


def add_solver_arguments(parser: argparse.ArgumentParser, filters: bool = True) -> None:
    add = parser.add_argument
    arguments.add_atmosphere_arguments(parser, "correct")
    add("--allow-unhealthy", action="store_true", help="use unhealthy and marginal satellites")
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
        "solver": getattr(options, "solver", SOLVERS[0]),
        "mask_deg": options.mask,
    }
