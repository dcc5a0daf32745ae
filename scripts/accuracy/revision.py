"""The comparisons of Nakagawa, Kudo and Matsumoto (2002)."""

from accuracy.runs import NO_REVISER, Rows, Run, Settings, run

_N_POS = 12


def _cost(result: Run) -> list[object]:
    n_examples = result.report.get("reviser_examples") or result.report.get("tagger_examples")
    return [f"{n_examples:,}" if n_examples else "", f"{result.seconds:.0f}"]


def english() -> Rows:
    yield ["tagger", "XPOS", "known", "unknown", "examples", "training (s)"]
    systems: list[tuple[str, str, Settings]] = [
        ("second-order HMM", "en-paper", NO_REVISER),
        ("revised, no cutoff", "en-paper", {"reviser.cutoff": 0}),
        ("revised, cutoff 1 (`en-paper`)", "en-paper", {}),
        ("revised, cutoff 1, linear", "en-paper", {"reviser.kernel": "linear"}),
        (
            "revised, ranked by folds, `best`",
            "en-paper",
            {"reviser.held_out": True, "reviser.decision": "best"},
        ),
        ("one-versus-rest SVMs", "en", {"treebank": False}),
        ("**softmax (`en`)**", "en", {}),
    ]
    for name, recipe, settings in systems:
        result = run(recipe, settings, gold_tokens=True)
        scores = result.scores
        kinds = (kind["xpos"].percent for kind in (scores.known, scores.unknown))
        yield [name, scores["xpos"].f, *kinds, *_cost(result)]


def japanese() -> Rows:
    yield ["system", "segmentation", "whole tag", "known", "unknown", "examples", "training (s)"]
    systems: list[tuple[str, str, Settings]] = [
        ("`ja-juman-paper` without revision", "ja-juman-paper", NO_REVISER),
        ("`ja-juman-paper`", "ja-juman-paper", {}),
        ("`ja-juman` without revision", "ja-juman", NO_REVISER),
        ("`ja-juman` with `poly2`", "ja-juman", {"reviser.kernel": "poly2"}),
        ("**`ja-juman`**", "ja-juman", {}),
    ]
    for name, recipe, settings in systems:
        result = run(recipe, settings)
        scores = result.scores
        kinds = (kind["all"].percent for kind in (scores.known, scores.unknown))
        yield [name, scores["segmentation"].f, scores["all"].f, *kinds, *_cost(result)]


def gain_by_pos() -> Rows:
    yield ["POS", "words", "right before", "right after", "gain"]
    before, after = (run("ja-juman", settings).scores.by_pos for settings in (NO_REVISER, {}))
    for pos in list(after)[:_N_POS]:
        old, new = before[pos]["all"], after[pos]["all"]
        counts = (f"{count:,}" for count in (new.n_gold, old.correct, new.correct))
        yield [pos, *counts, f"{new.correct - old.correct:+}"]
