"""Counts as they read in a sentence."""


def counted(count: int, noun: str) -> str:
    """Such as "1 cut" or "4 cuts"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"
