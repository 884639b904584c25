"""Seeded RMSEED lots, of which a third are rejected."""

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


def lots(count: int) -> Iterator[dict[str, str]]:
    random = Random(1)
    for number in range(count):
        readings = {key: random.randint(*bounds) for key, bounds in RANGES.items()}
        if number % 3 == 2:
            key, excess = random.choice(list(RANGES)), random.randint(1, 200)
            low, high = RANGES[key]
            readings[key] = low - excess if key == "oil_content" else high + excess
        yield {key: f"{value // 100}.{value % 100:02}" for key, value in readings.items()}
