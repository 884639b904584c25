"""Seeded RMSEED lots. Half have a reading of zero, and a third are rejected."""

from collections.abc import Iterator
from random import Random

# In hundredths of a point: the readings of an accepted lot.
RANGES = {
    "moisture": (400, 650),
    "oil_content": (3800, 4500),
    "ffa": (1, 100),
    "foreign_matter": (1, 150),
    "damaged": (1, 75),
    "insect_damaged": (1, 75),
}
_MAY_BE_ZERO = ("foreign_matter", "damaged", "insect_damaged")


def lots(count: int) -> Iterator[dict[str, str]]:
    """Yield each lot's readings as text with two decimals, as a laboratory reports them."""
    random = Random(1)
    for number in range(count):
        readings = {key: random.randint(*bounds) for key, bounds in RANGES.items()}
        spoilt = None
        if number % 3 == 2:
            spoilt, excess = random.choice(list(RANGES)), random.randint(1, 200)
            low, high = RANGES[spoilt]
            readings[spoilt] = low - excess if spoilt == "oil_content" else high + excess
        if number % 2:
            readings[random.choice([key for key in _MAY_BE_ZERO if key != spoilt])] = 0
        yield {key: f"{value // 100}.{value % 100:02}" for key, value in readings.items()}
