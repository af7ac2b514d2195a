"""These modules follow docs/extensions.md and the pages that it links to. A core proof never imports them.

Start at system.ExtendedSystem. The modules cells, deviations and sampling reduce a file before that, in this order.
"""
