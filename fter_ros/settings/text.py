"""Tell the encoding of a text file, and quote from one in a message."""

import codecs

_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}


def guess_encoding(start: bytes) -> str:
    """Return a Unicode encoding if the bytes are in one, and else the commonest legacy one."""
    for encoding, marks in _MARKS.items():
        if start.startswith(marks):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:  # Mostly ASCII, in UTF-16 without a mark.
        return "utf-16-be" if even > odd else "utf-16-le"
    # Legacy text is hardly ever valid UTF-8, while UTF-8 may have a stray byte.
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(start)
    invalid = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return "utf-8" if valid >= invalid else "cp1252"


def shortened(text: str, most: int = 300) -> str:
    """Return one line of at most that length, without the middle of a longer one."""
    line = " ".join(text.splitlines())
    return line if len(line) <= most else f"{line[: most // 2]}...{line[3 - most // 2 :]}"
