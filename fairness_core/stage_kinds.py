"""The kinds of stage that rules are made of."""

from enum import StrEnum


class StageKind(StrEnum):
    """What a stage maximises."""

    HOOKER_WILLIAMS = "hooker-williams"  # F₁
    SEQUENTIAL = "sequential"  # wₖ·min(u⟨k⟩, T) + G
    LEXIMAX = "leximax"  # u⟨k⟩
    TOTAL = "total"
    ALPHA = "alpha"
    WEIGHTED_SUM = "weighted-sum"
    TOP_UP = "top-up"  # the total, with nobody worse off
