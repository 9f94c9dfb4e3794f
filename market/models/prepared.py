"""Kept for programs that were written against format 1. Offerbook itself does not use it."""

from collections.abc import Callable, Collection
from datetime import date
from typing import Any, TypeVar

from django.db.models import QuerySet

R = TypeVar("R")
Argument = str | int | date


def prepared(write: Callable[..., QuerySet[Any, R]]) -> Callable[..., list[R]]:
    def run(*arguments: Argument | Collection[Argument]) -> list[R]:
        return list(write(*(one if isinstance(one, Argument) else list(one) for one in arguments)))

    return run
