"""The registry of rules. A rule added here appears in the command and on every page."""

from collections.abc import Callable
from dataclasses import dataclass

from fairness_core.errors import InputError
from fairness_core.limits import checked_number
from fairness_core.rules import procedures
from fairness_core.rules.run import Run, Settings


@dataclass(frozen=True)
class Parameter:
    """A rule's own number. `name` is its keyword, its flag and its field in `Settings`."""

    name: str
    symbol: str
    default: float
    most: float
    step: float
    help: str


@dataclass(frozen=True)
class Rule:
    name: str
    label: str
    description: str
    procedure: Callable[[Run, Settings], None]
    uses_delta: bool = False
    parameter: Parameter | None = None


ALPHA = Parameter(
    "alpha", "α", 1.0, 20.0, 0.25, "0 is utilitarian, 1 is Nash, and more favours the worst-off."
)
WEIGHT = Parameter("weight", "λ", 0.5, 1.0, 0.05, "0 is utilitarian and 1 is maximin.")
DEFAULT_RULE = "sequential"

RULES = {
    rule.name: rule
    for rule in (
        Rule(
            "sequential",
            "Sequential (Chen–Hooker)",
            "Settles the worst-off, then the next worst-off, for as long as they are within Δ "
            "of the bottom.",
            procedures.sequential,
            uses_delta=True,
        ),
        Rule(
            "sequential-weighted",
            "Sequential, weighted",
            "The authors' later form: at each stage the next worst-off counts for everyone not "
            "yet settled.",
            procedures.sequential_weighted,
            uses_delta=True,
        ),
        Rule(
            "hooker-williams",
            "Hooker–Williams",
            "Everyone within Δ of the bottom counts as if they were the worst-off; the rest "
            "count in full.",
            procedures.hooker_williams,
            uses_delta=True,
        ),
        Rule(
            "floor-then-total",
            "Floor, then total",
            "Takes the worst-off level from Hooker–Williams as a floor, then seeks the greatest "
            "total.",
            procedures.floor_then_total,
            uses_delta=True,
        ),
        Rule(
            "hooker-williams-leximax",
            "Hooker–Williams, then leximax",
            "Among the outcomes that Hooker–Williams rates best, takes the one best for the "
            "worst-off.",
            procedures.hooker_williams_leximax,
            uses_delta=True,
        ),
        Rule(
            "utilitarian",
            "Utilitarian",
            "Seeks the greatest total utility, whoever gets it.",
            procedures.utilitarian,
        ),
        Rule(
            "maximin",
            "Maximin",
            "Lifts the worst-off as far as possible, then seeks the greatest total.",
            procedures.maximin,
        ),
        Rule(
            "leximax",
            "Leximax",
            "Lifts the worst-off as far as possible, then the next worst-off, and so on.",
            procedures.leximax,
        ),
        Rule(
            "alpha",
            "α-fairness (Nash at 1)",
            "A gain counts for more the poorer its receiver, and α sets how much more.",
            procedures.alpha_fair,
            parameter=ALPHA,
        ),
        Rule(
            "weighted-sum",
            "Weighted sum",
            "Blends the mean and the worst-off, with weight λ on the worst-off.",
            procedures.weighted_sum,
            parameter=WEIGHT,
        ),
    )
}


def rule_named(name: str) -> Rule:
    if not isinstance(name, str) or name not in RULES:
        raise InputError(f"There is no rule called {name!r}. The rules are: {', '.join(RULES)}.")
    return RULES[name]


def checked_settings(rule: Rule, delta: float | None, alpha: float, weight: float) -> Settings:
    if delta is None and rule.uses_delta:
        raise InputError(f"The rule {rule.name!r} needs a value for Δ (delta).")
    return Settings(
        delta=checked_number("Δ (delta)", 0 if delta is None else delta, most=1e100),
        alpha=checked_number("α (alpha)", alpha, most=ALPHA.most),
        weight=checked_number("λ (weight)", weight, most=WEIGHT.most),
    )
