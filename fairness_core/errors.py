"""What can go wrong: the input, or the solver."""


class InputError(ValueError):
    """The data or a setting cannot be used. The message names the cause."""


class InfeasibleError(InputError):
    """No outcome satisfies the constraints."""


class UnboundedError(InputError):
    """A utility has no upper or no lower limit."""


class NonLinearError(InputError):
    """A utility or a constraint is not linear."""


class SolverError(RuntimeError):
    """HiGHS gave no usable answer to a valid problem."""
