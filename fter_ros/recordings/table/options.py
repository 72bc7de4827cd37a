"""What the user can say about a table that does not say it itself."""

from dataclasses import dataclass

NANOSECONDS = {
    "ns": 1,
    "us": 10**3,
    "ms": 10**6,
    "s": 10**9,
    "min": 60 * 10**9,
    "h": 3600 * 10**9,
    "d": 86400 * 10**9,
}
DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = ("dmy", "mdy", "ymd")
NO_TIME = "none"


@dataclass(frozen=True)
class TableOptions:
    """None leaves a thing to be found from the table."""

    time: str | None = None  # A column's name or number, or NO_TIME.
    time_unit: str | None = None  # A key of NANOSECONDS.
    decimal: str | None = None  # A key of DECIMAL_MARKS.
    date_order: str | None = None
    tau: float | None = None  # Seconds between the rows of a table that has no time.
    ragged: bool = False  # Names and cells count from the left, however many a line has.
    sheet: str | None = None
    time_field: str | None = None  # The same as `time`, but a bag has a use for it too.

    def flags(self) -> list[str]:
        """Return the flags that were given and that only a table has a use for."""
        given = [name.replace("_", "-") for name, value in vars(self).items() if value]
        return [f"--{name}" for name in given if name not in ("tau", "time-field")]
