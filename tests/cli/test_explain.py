from small_mecab import write_sources


def test_table_and_picture(kyusu, tmp_path):
    model, picture = write_sources(tmp_path / "small"), tmp_path / "lattice.svg"
    result = kyusu("explain", "-d", model, "--svg", picture, stdin="星空へ\x1b\n")
    assert "Runner-up" in result.stdout
    assert "\x1b" not in result.stdout
    assert ">星空<" in picture.read_text("utf-8")


def test_several_lines_are_refused(kyusu, tmp_path):
    result = kyusu("explain", "-d", write_sources(tmp_path), stdin="星\n空\n", status=2)
    assert "one sentence" in result.stderr
