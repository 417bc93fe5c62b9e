"""Prices, times and ordinals, which are not numbers of the language, and the numbers to write for them."""

import re

_CURRENCY = "[$€£¥]"
LIKE_A_NUMBER = (
    rf"(?<![\w.])\d+,\d\d ?{_CURRENCY}"
    rf"|{_CURRENCY}?(?<![\w.])\d[\d,]*(?:[.:]\d\d ?[ap]m|\.\d+|:\d\d|st|nd|rd|th| ?[ap]m|k)?(?:{_CURRENCY}|¢)?"
)


def why_not_a_number(written: str, code: str) -> tuple[str, str] | None:
    """The cause and the fix, for `$4.50`, `9:30` or `1st`. The whole `code` decides the unit, so that hints agree."""
    if len(written) > 30:
        return None
    if ordinal := re.fullmatch(r"(\d+)(?:st|nd|rd|th)", written):
        return f"'{written}' is not a number, and a name cannot start with a digit", f"Write {ordinal[1]}."
    return _time(written) or _money(written, code) or _decimal(written, code)


def _time(written: str) -> tuple[str, str] | None:
    time = re.fullmatch(r"(\d\d?)(?:[:.]([0-5]\d))? ?([ap]m)", written) or re.fullmatch(r"(\d\d?):([0-5]\d)()", written)
    if time is None:
        return None
    hours, half = int(time[1]), time[3]
    if half:
        hours %= 12
    if half == "pm":
        hours += 12
    minutes = 60 * hours + int(time[2] or 0)
    hint = f"Count every time in minutes after midnight: for {written}, write {minutes}"
    if not half and 0 < hours < 12:
        hint += f" in the morning, or {minutes + 12 * 60} after noon"
    return "there are no times of day", f"{hint}."


def _money(written: str, code: str) -> tuple[str, str] | None:
    amount = re.fullmatch(rf"{_CURRENCY}?(\d+(?:,\d{{3}})*)(?:[.,](\d\d?))?(k?) ?(?:{_CURRENCY}|¢)?", written)
    if amount is None or not re.search(f"{_CURRENCY}|¢", written):
        return None
    cents = 100 * int(amount[1].replace(",", "")) + int((amount[2] or "").ljust(2, "0"))
    if amount[3]:
        cents *= 1000
    if written.endswith("¢"):
        cents //= 100
    if re.search(rf"{_CURRENCY}[\d,]+\.\d|\d[.,]\d\d? ?{_CURRENCY}|\d¢", code):
        hint = f"Count every amount in cents, the whole ones too: for {written}, write {cents}."
        return "numbers are whole, with no currency sign and no decimals", hint
    return "a number has no currency sign", f"Write {cents // 100}, or {cents} if you count other amounts in cents."


def _decimal(written: str, code: str) -> tuple[str, str] | None:
    number = re.fullmatch(rf"{_CURRENCY}?(\d+(?:,\d{{3}})*)\.(\d+)", written)
    if number is None:
        return None
    # A dot beside other dots is a range, or a gap in a grid.
    decimals = re.findall(r"(?<![\w.])\d+\.(\d{1,9})(?![\w.])", code)
    if not "".join([number[2], *decimals]).strip("0"):
        return "numbers are whole: there are no decimals", f"Write {number[1].replace(',', '')}."
    places = max(map(len, [number[2], *decimals]))
    scaled = int(number[1].replace(",", "") + number[2].ljust(places, "0"))
    hint = f"Multiply every amount of this kind by {10**places}, the whole ones too: for {written}, write {scaled}."
    return "numbers are whole: there are no decimals", hint
