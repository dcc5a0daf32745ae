import pytest

from kyusu.corpus.reading import read_corpus


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "corpus").write_text(text, encoding="utf-8")
        return read_corpus(tmp_path / "corpus", **options)

    return read
