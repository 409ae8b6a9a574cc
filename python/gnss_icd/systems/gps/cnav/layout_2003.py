# SPDX-License-Identifier: GPL-3.0-or-later
"""Message types 1-5 of IS-GPS-705 of 2003, as far as its text gives their bits' places.

The other places are in figures that we do not have, so those bits stay raw.
"""

from gnss_icd.messages import common_fields as common
from gnss_icd.messages.items import Flag, Item, Raw, Signed, Text, Unsigned
from gnss_icd.messages.layout import Layout
from gnss_icd.systems.gps.civil import parts

_FIRST_BIT, _LAST_BIT = 39, 276


def _body(placed: dict[int, Item | Layout]) -> Layout:
    """From the number of each entry's first bit."""
    entries: list[Item | Layout] = []
    free = _FIRST_BIT
    for first, entry in (placed | {_LAST_BIT + 1: Layout()}).items():
        if first > free:
            name = f"bit_{free}" if first == free + 1 else f"bits_{free}_{first - 1}"
            entries.append(Raw(name, first - free))
        entries.append(entry)
        free = first + entry.width
    return Layout(*entries)


_DELAYS = ("t_gd", "isc_l1ca", "isc_l2c", "isc_l5i5", "isc_l5q5")

BODIES = {
    1: _body(  # 20.3.3.1.1
        {
            39: common.week("week"),
            52: parts.HEALTH,
            56: Unsigned("ura_index", 4, default=0),
            210: Unsigned("iodc", 10),
        }
    ),
    2: _body({273: Flag("long_fit_interval")}),  # 20.3.3.2.3.1
    3: _body(  # 20.3.3.3.1
        {
            207: Layout(*(Signed(name, 8, 2**-31, "s", missing=0x80) for name in _DELAYS)),
            263: Unsigned("l5_health", 5, default=0),
            268: Unsigned("l1_l2_health", 5, default=0),
        }
    ),
    4: _body(  # 20.3.3.4.1
        {
            39: Unsigned("prn_a", 6),
            45: Unsigned("wn_a", 8, unit="weeks"),
            69: Unsigned("t_oa", 8, 2**12, "s"),
            221: Unsigned("configuration", 4, default=0),
        }
    ),
    5: _body({39: Text("text", 29)}),  # 20.3.3.5
}
