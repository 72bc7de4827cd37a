"""A bag's signal is named `/topic:field`. A number named `/topic` alone is `/topic:data`.

A table's column may have any name, so look at `Signal.from_table` first.
"""


def topic_of(name: str) -> str | None:
    """Return the topic of a bag's signal, or None if the name is not of that form."""
    return name.partition(":")[0].strip() if name.startswith("/") else None


def field_of(name: str) -> str | None:
    """Return the field path of a bag's signal, or None if the name is not of that form."""
    return name.partition(":")[2].strip() or "data" if name.startswith("/") else None
