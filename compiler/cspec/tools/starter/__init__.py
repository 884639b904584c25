"""The files that `cspec init` copies."""
