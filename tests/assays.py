"""An acceptable lot of each commodity. The RMSEED lot is exactly at its basis."""

RMSEED = {
    "moisture": 5,
    "oil_content": 42,
    "ffa": "0.4",
    "foreign_matter": "0.5",
    "damaged": "0.3",
    "insect_damaged": "0.3",
}
CHANA = {
    "moisture": 10,
    "foreign_matter": 1,
    "mineral_matter": 0,
    "animal_impurities": 0,
    "green_immature": 3,
    "broken_splits": 2,
    "damaged": 3,
    "weevilled": "0.5",
    "white_egg_spot": "0.5",
    "varietal_admixture": 3,
    "khesari": 0,
}
BAJRA = {
    "moisture": 12,
    "foreign_matter": 1,
    "damaged": 4,
    "ergot": "0.2",
    "weevilled": "0.5",
    "other_edible_grains": 1,
}
BARLEYJPR = {
    "moisture": 11,
    "damaged": 3,
    "weevilled": "0.5",
    "foreign_matter": 1,
    "mineral_matter": 0,
    "animal_impurities": 0,
    "other_food_grains": "0.5",
    "broken": 3,
    "thousand_grain_weight": 40,
}
GOOD = {"RMSEED": RMSEED, "CHANA": CHANA, "BAJRA": BAJRA, "BARLEYJPR": BARLEYJPR}
# A month under each ticker's later version.
MONTH = {"RMSEED": "2021-04", "CHANA": "2021-04", "BAJRA": "2023-10", "BARLEYJPR": "2016-01"}
