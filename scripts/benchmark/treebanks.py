"""Raw English to full CoNLL-U, beside UDPipe doing the same work."""

from typing import Any

from benchmark.measuring import Row, Sides, Target, timed
from benchmark.workspace import Workspace, package
from kyusu.corpus.reading import read_corpus
from kyusu.pipeline.engine import Engine, EngineOptions, open_model
from kyusu.pipeline.filtering import Filter, FilterOptions
from kyusu.sentences.layout import paragraphs, running_text
from kyusu.text.reading import Decoding, read_blocks, read_text
from public_data import corpus_path

_UDPIPE_SENTENCES = 1000


def udpipe_model(workspace: Workspace, tokenizes: bool) -> Any:
    """Return a model after one pass over a few sentences, which serves for timing."""
    udpipe = package("ufal.udpipe")
    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(read_text(corpus_path("en-ewt/train.conllu"), Decoding()))
    for _ in range(_UDPIPE_SENTENCES):
        reader.nextSentence(sentence := udpipe.Sentence())
        sentences.append(sentence)
    tokenizer, brief = "epochs=1" if tokenizes else "none", "iterations=1"
    data = udpipe.Trainer.train(
        "morphodita_parsito", sentences, udpipe.Sentences(), tokenizer, brief, brief
    )
    path = workspace.folder / "en.udpipe"
    path.write_bytes(data if isinstance(data, bytes) else data.encode("utf-8", "surrogateescape"))
    return udpipe.Model.load(str(path))


def raw_english(workspace: Workspace) -> Sides:
    """Both find sentences and words, give tags, FEATS, lemmas and trees, and write CoNLL-U."""
    groups = paragraphs(read_corpus(corpus_path("en-ewt/test.conllu")).sentences)
    groups = groups[: max(1, round(len(groups) * workspace.scale))]
    lines, path = [running_text(group) for group in groups], workspace.folder / "paragraphs"
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    engine = Engine(open_model(workspace.model("en")), EngineOptions())
    ours = Filter(engine, FilterOptions("conllu", split_sentences=True))
    model = udpipe_model(workspace, tokenizes=True)

    def with_udpipe() -> None:
        pipeline = package("ufal.udpipe").Pipeline
        theirs = pipeline(model, "tokenize", pipeline.DEFAULT, pipeline.DEFAULT, "conllu")
        theirs.process("\n\n".join(lines))  # A blank line ends its paragraphs.

    n_words = sum(len(sentence.words) for group in groups for sentence in group)
    return Sides(
        timed(lambda: ours.run(read_blocks(path, Decoding()), path.name, len, 1), n_words),
        timed(with_udpipe),
    )


ROWS = [Row("raw-to-trees", "UDPipe", raw_english, (Target("speedup", 15), Target("rate", 60_000)))]
