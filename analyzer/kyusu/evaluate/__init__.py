"""Scoring against a gold corpus."""

import sys
from types import ModuleType
from typing import Any

from kyusu.evaluate.running import analyze_corpus, evaluate
from kyusu.evaluate.scores import Scores
from kyusu.evaluate.scoring import score

__all__ = ["Scores", "analyze_corpus", "evaluate", "score"]


class _CallablePackage(ModuleType):
    """Importing this package binds `kyusu.evaluate` to it, so it must serve as the function."""

    def __call__(self, *arguments: Any, **options: Any) -> Scores:
        return evaluate(*arguments, **options)

    __wrapped__ = staticmethod(evaluate)  # for inspect.signature


sys.modules[__name__].__class__ = _CallablePackage
