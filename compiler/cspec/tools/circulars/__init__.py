"""Reads an exchange's circular, to draft a source from it or to audit a source against it.

The text is cut into `lines`, then `sections`, then `rows`. The modules of `wordings` read each row
into a `Reading`. `circular.read_circular` runs these steps, and `draft` and `audit` use its result.
"""
