"""Tables 2 to 4 of Yamada and Matsumoto (2003), on the English dev set."""

from accuracy.runs import Rows, Settings, corpus
from kyusu import Analyzer, evaluate
from kyusu.training.material import engine_of
from kyusu.training.parsing import tagging_folds, train_parser
from kyusu.training.recipe import load_recipe
from kyusu.training.trainer import prepare, train_tagging
from public_data import DATASETS

_MEASURES = ("dependency", "root", "complete", "leaf")


def _context(left: int, right: int) -> Settings:
    return {"moves.left_context": left, "moves.right_context": right}


_SYSTEMS: list[tuple[str, str, Settings]] = [
    ("degree 1, context (2, 2)", "en-paper", _context(2, 2) | {"moves.degree": 1}),
    *(
        (f"context ({left}, {right})", "en-paper", _context(left, right))
        for left in (2, 3)
        for right in (2, 3, 4, 5)
    ),
    ("no child features", "en-paper", {"moves.child_features": []}),
    ("children's words only", "en-paper", {"moves.child_features": ["word"]}),
    ("children's tags only", "en-paper", {"moves.child_features": ["tag"]}),
    ("with Wait", "en-paper", {"moves.wait": True}),
    ("not grouped by POS", "en-paper", {"moves.group_by": ""}),
    ("`en`, SVMs without exploring", "en", {"explore": 0}),
    ("`en` with pairwise SVMs", "en", {"moves.method": "svm-pairwise"}),
    ("`en` with the SVM parser", "en", {"method": "svm"}),
    ("**`en`**, with the beam", "en", {}),
]


def variants() -> Rows:
    """Every parser gets the same tags, those of the recipe `en`."""
    yield ["parser", *_MEASURES, "UAS", "LAS"]
    material = prepare(corpus(*DATASETS["en"].train), load_recipe("en"), None)
    tagging, folds = train_tagging(material), tagging_folds(material, train_tagging)
    for name, recipe, settings in _SYSTEMS:
        changes = {f"parser.{key}": value for key, value in settings.items()}
        material.recipe["parser"] = load_recipe(recipe, changes)["parser"]
        engine = engine_of(tagging | train_parser(material, folds, {}))
        dev = corpus("en-ewt/dev.conllu")
        scores = evaluate(dev, Analyzer._from_engine(engine), gold_tokens=True)
        trees = (scores.trees[measure].percent for measure in _MEASURES)
        yield [name, *trees, scores["uas"].f, scores["las"].f]
