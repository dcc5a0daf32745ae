import random
import struct

import pytest

from kyusu import Analyzer, DataError
from kyusu.lexicon.build import build_sections
from kyusu.model.file import FORMAT_VERSION, ModelFile, write_model
from kyusu.pipeline.engine import check_model
from support import animal_dictionary, save_model


@pytest.fixture
def model(tmp_path):
    return save_model(tmp_path / "my animals.kyusu", animal_dictionary())


def test_sections_come_back_and_their_order_does_not_matter(tmp_path):
    write_model(tmp_path / "1", {"b": b"two", "a": b"", "c": struct.pack("<2h", 1, -2)})
    write_model(tmp_path / "2", {"c": struct.pack("<2h", 1, -2), "a": b"", "b": b"two"})
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()
    file = ModelFile.open(tmp_path / "1")
    assert (bytes(file.section("a")), bytes(file.section("b"))) == (b"", b"two")
    assert list(file.array("c", "h", 2)) == [1, -2]
    with pytest.raises(DataError, match="wrong size"):
        file.array("b", "h")
    with pytest.raises(DataError, match="no section 'd'"):
        file.section("d")


def test_same_dictionary_gives_the_same_bytes(model, tmp_path):
    assert save_model(tmp_path / "again", animal_dictionary()).read_bytes() == model.read_bytes()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: b"", "empty or truncated"),
        (lambda data: data[:5], "truncated"),
        (lambda data: data[:-1], "truncated"),
        (lambda data: data + b"\0", "altered"),
        (lambda data: data.replace("ネコ".encode(), "タコ".encode()), "altered"),
        (lambda data: data[:8] + struct.pack("<I", FORMAT_VERSION + 1) + data[12:], "newer"),
        (lambda data: b"just some text", "not a Kyusu model"),
    ],
)
def test_bad_model_file_is_named_for_what_it_is(kyusu, model, change, message):
    assert Analyzer(model).words("猫が") == ["猫", "が"]
    model.write_bytes(change(model.read_bytes()))
    result = kyusu("analyze", "-d", model, stdin="猫\n", status=1)
    assert message in result.stderr
    assert model.name in result.stderr
    assert result.stdout == ""


def test_missing_model_file(kyusu, tmp_path):
    assert "no such model" in kyusu("analyze", "-d", tmp_path / "gone.kyusu", status=1).stderr


def test_any_changed_byte_is_noticed(model):
    data = model.read_bytes()
    for offset in [*range(200), *random.Random(0).sample(range(len(data)), 200)]:
        changed = bytearray(data)
        changed[offset] ^= 1
        with pytest.raises(DataError):
            ModelFile(bytes(changed)).verify_checksums()


@pytest.mark.parametrize("name", ["classes.table", "matrix.left_map", "settings"])
def test_ids_out_of_range_are_refused_though_the_checksums_match(name):
    sections = build_sections(animal_dictionary())
    sections[name] = b"\x7f" * memoryview(sections[name]).nbytes
    with pytest.raises(DataError, match="damaged"):
        check_model(ModelFile.from_sections(sections))
