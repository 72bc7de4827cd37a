"""What a column's name and unit say about time."""

import re
import unicodedata

_LONGEST = 200  # Characters of a name that are looked at.
_TIME_UNITS = {
    "ns": r"ns|nsecs?|nanos|nanosec(ond)?s?",
    "us": r"[uμ]s|[uμ]secs?|micros|microsec(ond)?s?",
    "ms": r"ms|msecs?|millis|millisec(ond)?s?",
    "s": r"s|secs?|seconds?|sek|sekunden?",
    "min": r"mins?|minutes?",
    "h": r"h|hrs?|hours?",
    "d": r"days?",
}
_TIME_WORDS = re.compile(
    r"t|ts|time|times|timestamps?|stamp|datetime|date|elapsed|epoch|clock|uptime|walltime|"
    r"zeit|zeitstempel|uhrzeit|datum|temps|tiempo|tempo|tijd|tid|czas|время|时间|時間|시간"
)
_QUALIFIERS = re.compile(
    r"in|of|day|since|start|field|header|unix|utc|ros|sim|wall|host|system|rel|relative|abs|boot"
)
UNIT = (  # As a pattern, for any letter case.
    r"(?:°[cf]?|%|[kmμµunc]?(?:m|g|v|a|n|nm|w|pa|hz|rad|s|sec)|deg|degrees?|rpm|counts?|ticks?"
    r"|volts?|bar|k|c|hpa|psi|dps|lbf|[mμµu]t|ft|km/h)(?:[/*·^]\w+)*"
)
_OTHER_UNITS = re.compile(rf"[-1]|[(\[].*[)\]]|.*[°²³^].*|{UNIT}")


def is_unit(cell: str) -> bool:
    text = cell[:_LONGEST].casefold()
    return _as_time_unit(text) is not None or _OTHER_UNITS.fullmatch(text) is not None


def time_unit(label: str) -> str | None:
    """Return the unit of time in 'time_ms', 'Time (µs)' or '[s]', but not that in 'v (m/s)'."""
    words = _words(label)
    if re.search(r"[(\[].*/.*[)\]]", label[:_LONGEST]) or not words:
        return None
    return _as_time_unit(words[-1]) or (_as_time_unit(words[0]) if len(words) > 1 else None)


def says_time(name: str) -> bool:
    """Tell a name that says time and nothing else, such as 'Time (s)' or 'millis'."""
    words = _words(name)
    if rest := [word for word in words if not (_QUALIFIERS.fullmatch(word) or _as_time_unit(word))]:
        return all(map(_TIME_WORDS.fullmatch, rest))
    return bool(time_unit(name)) and len(words[-1]) > 1


def time_likeness(name: str, unit: str) -> int:
    """Return 2 for a name that says time, 1 for one that may, and else 0."""
    is_named = any(len(word) > 2 and _TIME_WORDS.fullmatch(word) for word in _words(name))
    has_unit = re.search(r"[(\[]", name) and time_unit(name)
    may_be_time = bool(is_named or has_unit or ("/" not in unit and time_unit(unit)))
    return 2 if says_time(name) else int(may_be_time)


def _words(label: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFKC", label[:_LONGEST]))
    return re.findall(r"[^\W_]+", spaced.casefold())


def _as_time_unit(word: str) -> str | None:
    return next((unit for unit, forms in _TIME_UNITS.items() if re.fullmatch(forms, word)), None)
