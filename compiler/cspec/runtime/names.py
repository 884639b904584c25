"""Keeps names apart."""


def unused_name(wanted: str, taken: set[str], separator: str = "_") -> str:
    """Takes the name, numbering it if it has been taken."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}{separator}{number}"
    taken.add(name)
    return name
