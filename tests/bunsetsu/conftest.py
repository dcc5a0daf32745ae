import pytest

import chunked_corpus
from kyusu import train as train_model


@pytest.fixture(scope="session")
def train_on(tmp_path_factory):
    """Train a chunker on the text of a corpus, and return the model's path."""

    def train(text, parser=True, **settings):
        folder = tmp_path_factory.mktemp("bunsetsu")
        (folder / "train.txt").write_text(text, "utf-8")
        settings = {"unknown.method": "rules", "folds": 2, **settings}
        model = folder / "model.kyusu"
        train_model(folder / "train.txt", model, recipe="generic", parser=parser, settings=settings)
        return model

    return train


@pytest.fixture(scope="session")
def model(train_on):
    return train_on(chunked_corpus.knp(chunked_corpus.sentences(150)))
