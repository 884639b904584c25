"""Makes a name that differs from those already in use."""


def unused_name(wanted: str, taken: set[str], separator: str = "_") -> str:
    """Return the wanted name, with a number after it if it is taken, and add it to `taken`."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}{separator}{number}"
    taken.add(name)
    return name
