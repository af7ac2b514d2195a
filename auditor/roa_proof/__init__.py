"""An exact checker of roa-proof/1 files. It uses no floating point, and shares no code with RoaCertify.

These modules follow docs/proof-format.md. To read them from the top down, start at checker.check().
"""
