"""The keyword `lang` of the functions that report findings."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar, cast

from rameau_skos._support.language import Language, using_language

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def heeding_lang(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Make the whole call, its errors too, in the language of its keyword `lang`."""

    @wraps(function)
    def call(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        with using_language(cast(Language | None, keywords.get("lang"))):
            return function(*arguments, **keywords)

    return call
