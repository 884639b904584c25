"""The web service of `cspec serve`: a JSON API and pages, both made from the declared questions."""
