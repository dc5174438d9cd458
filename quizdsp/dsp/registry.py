"""The decorators that offer a function to formulas, with its arguments and its result checked."""

import cmath
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import numpy as np

from quizdsp.dsp.limits import DspError
from quizdsp.dsp.noise import Array
from quizdsp.dsp.scalars import as_number
from quizdsp.dsp.sequence import Signal

Result = TypeVar("Result")
Check = Callable[[Any], Any]

REGISTERED: dict[str, Callable[..., Any]] = {}


def formula(function: Callable[..., Result]) -> Callable[..., Result]:
    """Register a function whose parameters are annotated with the types of `arguments`.

    The function's body sees only checked values. Its caller sees only finite results, or a DspError that
    names the function and the cause.
    """
    name = function.__name__
    signature = _plain_signature(function)
    checks = {key: _check_for(function.__annotations__[key]) for key in signature.parameters}
    required = sum(p.default is p.empty for p in signature.parameters.values())

    @functools.wraps(function)
    def checked(*args: Any, **kwargs: Any) -> Any:
        try:
            if kwargs or not required <= len(args) <= len(checks):
                given = _bind(signature, args, kwargs)
            else:
                given = dict(zip(checks, args, strict=False))
            values = {key: _checked_argument(key, checks[key], value) for key, value in given.items()}
            with np.errstate(all="raise", under="ignore"):
                return _finite(function(**values))
        except DspError as error:
            raise DspError(f"{name}: {error}") from None
        except (ArithmeticError, ValueError) as error:
            raise DspError(f"{name}: the result is too large or undefined for these values") from error

    vars(checked)["__signature__"] = signature
    return _register(checked)


def time_domain(function: Callable[..., Signal | Array]) -> Callable[..., Any]:
    """Like `formula`, but the result is a Signal if any argument was one, and otherwise an array."""
    checked = formula(function)

    @functools.wraps(checked)
    def matched(*args: Any, **kwargs: Any) -> Signal | Array:
        result = checked(*args, **kwargs)
        if any(isinstance(value, Signal) for value in (*args, *kwargs.values())):
            return result if isinstance(result, Signal) else Signal.from_array(0, result)
        return result.to_array() if isinstance(result, Signal) else result

    REGISTERED[function.__name__] = matched
    return matched


def _register(function: Callable[..., Any]) -> Callable[..., Any]:
    if function.__name__ in REGISTERED:
        raise RuntimeError(f"Two formula functions are named {function.__name__}.")
    REGISTERED[function.__name__] = function
    return function


def _plain_signature(function: Callable[..., Any]) -> inspect.Signature:
    """The signature as an author should read it: names and defaults only."""
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])


def _check_for(annotation: Any) -> Check:
    origin, members = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        check: Check = members[1]
        return check
    if origin is Literal:
        return functools.partial(_one_of, members)
    unless_none = _check_for(members[0])  # What is left is `Something | None`.
    return lambda value: None if value is None else unless_none(value)


def _one_of(options: tuple[str, ...], value: object) -> str:
    if not (isinstance(value, str) and value in options):
        raise DspError(f"expected one of {', '.join(map(repr, options))}")
    return value


def _bind(signature: inspect.Signature, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    try:
        return signature.bind(*args, **kwargs).arguments
    except TypeError as error:
        raise DspError(f"{error}; its parameters are {signature}") from None


def _checked_argument(name: str, check: Check, value: object) -> Any:
    try:
        return check(value)
    except DspError as error:
        raise DspError(f"for {name}, {error}") from None


def _finite(result: Any) -> Any:
    """The result, real if it can be, and with Python numbers in place of NumPy's scalars."""
    if isinstance(result, tuple):
        return tuple(map(_finite, result))
    if isinstance(result, (np.ndarray, np.generic)) and result.ndim == 0:
        result = result.item()
    if isinstance(result, (float, complex)) and not cmath.isfinite(result):
        raise OverflowError
    if isinstance(result, np.ndarray) and not np.isfinite(result).all():
        raise OverflowError
    if isinstance(result, np.ndarray) and result.dtype.kind == "c" and not result.imag.any():
        return result.real
    return as_number(result) if isinstance(result, (float, complex)) else result
