# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints, as JSON, where Companion draws the blocks, ports and wires of flowgraphs. It needs X."""

import json
import sys

import gi

for library, version in (("Gtk", "3.0"), ("Gdk", "3.0"), ("PangoCairo", "1.0")):
    gi.require_version(library, version)


def drawing(platform, path):
    flowgraph = platform.make_flow_graph(path)
    flowgraph.rewrite()
    flowgraph.validate()
    flowgraph.update_elements_to_draw()
    flowgraph.create_labels()
    flowgraph.create_shapes()
    boxes = {}
    for block in flowgraph.blocks:
        x, y = block.coordinate
        own = [(x, y, x + block.width, y + block.height), block.get_extents_comment()]
        for port in block.active_ports():
            left, top, right, bottom = port.get_extents()
            own.append((x + left, y + top, x + right, y + bottom))
        boxes["options" if block is flowgraph.options_block else block.name] = own
    wires = [
        [(e.parent_block.name, e.key, e.connector_coordinate_absolute) for e in ends]
        for ends in ((each.source_port, each.sink_port) for each in flowgraph.connections)
    ]
    return {"boxes": boxes, "wires": wires, "errors": flowgraph.get_error_messages()}


def main():
    from gi.repository import GLib, Gtk
    from gnuradio import gr
    from gnuradio.grc.gui.canvas import flowgraph
    from gnuradio.grc.gui.Platform import Platform

    # The menu needs a main window, and has no part in the drawing.
    flowgraph._ContextMenu = lambda window: None
    for action in vars(flowgraph.Actions).values():
        if isinstance(action, flowgraph.Actions.Action) and action.preference_name:
            action.set_state(GLib.Variant.new_boolean(bool(action.default)))
    settings = {"version": "3.10", "version_parts": ("3", "10", "0"), "prefs": gr.prefs()}
    platform = Platform(install_prefix=gr.prefix(), **settings)
    platform.build_library()
    application = Gtk.Application()
    application.set_default()
    print(json.dumps({path: drawing(platform, path) for path in sys.argv[1:]}))


if __name__ == "__main__":
    main()
