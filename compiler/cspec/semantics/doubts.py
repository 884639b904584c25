"""The name by which `examples.py` imports `lost_keys.may_be_lost`."""

from cspec.semantics.lost_keys import may_be_lost

in_doubt = may_be_lost
