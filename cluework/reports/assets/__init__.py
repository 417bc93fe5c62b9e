"""Style sheets and scripts that are written into HTML reports."""

from pathlib import Path


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
