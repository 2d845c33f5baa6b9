"""What geoproof raises and warns with."""

from collections.abc import Iterable


class GeoproofError(ValueError):
    """Bad input. The message says what was wrong and what is expected."""


class GeoproofWarning(UserWarning):
    """The call worked, but something about it deserves a look."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the choices nearest to a mistyped word; empty if none is near."""
    from difflib import get_close_matches

    by_folded = {choice.casefold(): choice for choice in choices}
    folded = word.casefold()
    near = get_close_matches(folded, by_folded, n=3, cutoff=0.6)
    near = near or [choice for choice in by_folded if folded and folded in choice][:3]
    return f" Did you mean {' or '.join(repr(by_folded[choice]) for choice in near)}?" if near else ""
