"""List the satellites at the start of a recording."""

import argparse

from gnss_icd.cli import searching
from gnss_icd.formats.records import to_json, to_text
from gnss_icd.reception.assistance import Assistance
from gnss_icd.reception.diagnosis import NOTHING_FOUND


def add_arguments(parser: argparse.ArgumentParser) -> None:
    searching.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    found, _ = searching.search(options, Assistance())
    records = [each.to_record(signal, 0.0) for signal, own in found.items() for each in own]
    summary = {"type": "summary", "fixes": 0, "satellites": len(records)}
    summary["diagnosis"] = (
        f"{len(records)} found. This command only searches; receive gives fixes."
        if records
        else NOTHING_FOUND
    )
    if options.json:
        print(*map(to_json, [*records, summary]), sep="\n")
    elif records:
        print(
            *(to_text({key: each[key] for key in each if key != "t"}) for each in records), sep="\n"
        )
    else:
        print(NOTHING_FOUND)
