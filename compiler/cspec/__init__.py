"""The cspec compiler. Its public surface is the `cspec` command; every module here is private."""
