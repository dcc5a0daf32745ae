"""Through the real command, against the mocks of conftest.py."""

import itertools
import json
import os
import threading

from annotating import PACKERS, TEXT, outputs, write_files

CAT, DOG, BIRD = "猫\n", "犬\n", "鳥\n"
DATED = {"Last-Modified": "Mon, 01 Jan 2024 00:00:00 GMT"}


def words(folder):
    return {name: data.decode().strip() for name, data in outputs(folder).items()}


def everything_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return "".join(f"{path.relative_to(folder)} {path.read_text()}" for path in files)


def test_one_path_on_many_stores(annotate, tmp_path, web, ftp, s3):
    servers = ftp({"a": "猫"}), ftp({"a": "犬"}), web({"/a": "鳥"}), web({"/a": "魚"})
    s3.put({"a": "馬"})
    other = type(s3)(s3.server)
    other.put({"a": "牛"})
    said = annotate(*(f"{server.url}/a" for server in (*servers, s3, other)), "-Owakati")
    places = [f"{server.url.partition(':')[0]}/{server.host}" for server in servers]
    places += [f"s3/{s3.name}", f"s3/{other.name}"]
    assert words(tmp_path / "out") == {
        f"{place}/a.wakati": word for place, word in zip(places, "猫犬鳥魚馬牛", strict=True)
    }
    assert "hush" not in said + everything_in(tmp_path / "out")


def test_the_path_names_the_output_and_a_tag_tells_queries_apart(annotate, tmp_path, web):
    pages = {"/get?id=1": "猫", "/get?id=2": "犬", "/get": "鳥", "/a.gz?key=hush/*.x&b=[": "魚"}
    server = web(pages)
    said = annotate(*(server.url + path for path in pages), f"{server.url}/get#top", "-Owakati")
    assert words(tmp_path / "out") == {
        "get~d9fc91d45c09.wakati": "猫",
        "get~25d0c83ec3d0.wakati": "犬",
        "get.wakati": "鳥",
        "a.wakati": "魚",
    }
    assert "hush" not in said + everything_in(tmp_path / "out")
    server.pages["/a.gz?key=other"] = "馬"
    assert "holds the analysis of" in annotate(f"{server.url}/a.gz?key=other", "-Owakati", status=1)
    assert words(tmp_path / "out")["a.wakati"] == "魚"


def test_a_url_that_is_signed_again_is_up_to_date(annotate, tmp_path, web):
    paths = [f"/a?X-Amz-Credential=hush%2Fs3&X-Amz-Date={i}&X-Amz-Signature=hush{i}" for i in "12"]
    server = web(dict.fromkeys(paths, CAT), {"ETag": '"1"'})
    first, second = (server.url + path for path in paths)
    assert "1 annotated" in annotate(first)
    assert "1 up to date" in annotate(second)
    said = annotate(first, second, status=2)
    assert "two signatures" in said
    assert "hush" not in said + everything_in(tmp_path / "out")


def test_failures_name_the_cause_and_no_secret(annotate, web, ftp):
    site, store = web({"/a?token=hush": 403, "/b?token=hush": b"\xff\n"}), ftp({})
    said = annotate(
        *(f"http://me:hush@{site.host}/{name}?token=hush" for name in "abc"),
        f"ftp://me:hush@{store.host}/d",
        f"{store.url}/e",
        f"{store.url}/*.f",
        *("--errors", "strict", "--encoding", "utf-8"),
        status=1,
    )
    for cause in "403 Forbidden", "not valid", "404", "/d: 530", "/e: No such file", "no file m":
        assert cause in said
    assert "0 annotated, 0 up to date, 6 failed" in said
    for url in f"ftp://me:hu/sh@{store.host}/a", f"zip://a::{store.url}/a.zip":
        said += annotate(url, status=2)
    said += annotate("a", "-o", f"{site.url}/?token=hush", status=2)
    assert "hush" not in said and "hu/sh" not in said


def test_an_old_state_loses_its_secrets_and_keeps_its_records(annotate, tmp_path):
    old = {"input": "ftp://me:hush@127.0.0.1/a", "input_stamp": "4", "job": "", "output_stamp": ""}
    state = json.dumps({"format": 1, "outputs": {"a.mecab": old}})
    write_files(tmp_path, {"a": CAT, "out/a.mecab": "kept", "out/.kyusu/state.json": state})
    assert "holds the analysis of ftp://127.0.0.1/a;" in annotate("a", status=1)
    assert "hush" not in everything_in(tmp_path / "out")


def test_a_change_at_the_same_size_is_redone(annotate, tmp_path, web, ftp, s3):
    dated, tagged = web({"/a": CAT}, DATED), web({"/b": CAT}, DATED | {"ETag": '"1"'})
    new, old = ftp({"c": CAT}), ftp({"in/d": CAT}, without=["MLSD"])
    s3.put({"in/e": CAT})
    urls = f"{dated.url}/a", f"{tagged.url}/b", f"{new.url}/c", f"{old.url}/in", f"{s3.url}/in"
    assert "5 annotated" in annotate(*urls, "-Owakati")
    assert "5 up to date" in annotate(*urls, "-Owakati")
    dated.pages["/a"] = tagged.pages["/b"] = DOG
    dated.headers["Last-Modified"] = "Mon, 01 Jan 2024 00:00:01 GMT"
    tagged.headers["ETag"] = '"2"'
    write_files(new.folder, {"c": DOG})
    write_files(old.folder, {"in/d": DOG})
    s3.put({"in/e": DOG})
    assert "5 annotated" in annotate(*urls, "-Owakati")
    assert list(words(tmp_path / "out").values()) == ["犬"] * 5


def test_a_store_that_does_not_tell_is_never_up_to_date(annotate, web, ftp):
    clock = itertools.count()
    servers = (
        web({"/a": CAT}),
        web({"/a": CAT}, {"Content-Length": None}),
        web({"/a": CAT}, {"Last-Modified": lambda _: next(clock)}),
        ftp({"a": CAT}, without=["MLSD", "MDTM"]),
    )
    for _ in range(2):
        said = annotate(*(f"{server.url}/a" for server in servers))
        assert "(and 3 more): the store does not tell when it changes" in said
        assert "4 annotated, 0 up to date" in said


def test_a_broken_or_changing_transfer_is_not_done(annotate, tmp_path, web):
    def half(method):
        return CAT * (2 if method == "HEAD" else 1)

    def changing(method):
        if method == "GET":
            changed.headers["ETag"] = '"2"'
        return CAT

    short = web({"/a": half}, {"Content-Length": 8})
    closed = web({"/b": half}, {"Content-Length": {"HEAD": 8}.get})
    changed = web({"/c": changing}, {"ETag": '"1"'})
    said = annotate(f"{short.url}/a", f"{closed.url}/b", f"{changed.url}/c", status=1)
    for cause in "/a: cannot read it", "/b: it ends after 4 of its 8 bytes", "/c: it changed while":
        assert cause in said
    assert "0 annotated" in said
    assert not outputs(tmp_path / "out")


def test_a_pattern_follows_the_links_of_a_page(annotate, tmp_path, web):
    links = "".join(f'<a href="{to}">' for to in ["?C=N", "a.txt", "b.md", "sub/", "../"])
    pages = {"/in": links, "/in/sub": '<a href="c.txt">', "/in/a.txt": CAT, "/in/sub/c.txt": DOG}
    annotate(f"{web(pages).url}/in/**/*.txt", "-Owakati")
    assert words(tmp_path / "out") == {"a.txt.wakati": "猫", "sub/c.txt.wakati": "犬"}


def test_ftp_in_and_out_with_odd_names(annotate, ftp):
    names = ["a[1]", "a1", "b?", "c#d", "x/y/猫 *", "x/y/z"]
    server = ftp({f"in[1]/{name}": CAT for name in names} | {"out1/.kyusu/tmp/mine": ""})
    arguments = f"{server.url}/in[1]", "-o", f"{server.url}/out[1]", "-Owakati", "-j2"
    assert "6 annotated" in annotate(*arguments)
    assert words(server.folder / "out[1]") == {f"{name}.wakati": "猫" for name in names}
    assert os.listdir(server.folder / "out[1]/.kyusu") == ["state.json"]  # noqa: PTH208
    assert (server.folder / "out1/.kyusu/tmp/mine").exists()
    assert "2 up to date" in annotate(
        f"{server.url}/in[1]/a?", f"{server.url}/in[1]/b?", *arguments[1:]
    )


def test_an_ftp_folder_that_cannot_be_listed_fails(annotate, ftp):
    server = ftp({"in/a": CAT, "in/shut/b": DOG})
    server.handler.authorizer.override_perm("me", str(server.folder / "in/shut"), "e")
    said = annotate(f"{server.url}/in", status=1)
    assert "/in/shut: 550" in said
    assert "1 annotated, 0 up to date, 1 failed" in said


def test_an_input_is_not_overwritten_through_another_user(annotate, ftp):
    server = ftp({"a.jsonl": '{"text": ""}\n'})
    server.handler.authorizer.add_user("you", "x", str(server.folder), "elradfmw")
    arguments = f"{server.url}/a.jsonl", "-o", f"ftp://you:x@{server.host}", "--field", "text"
    assert "would overwrite the input" in annotate(*arguments, status=2)


def test_s3_markers_and_odd_names(annotate, s3):
    files = {"a[1]": CAT, "a1": DOG, "b?id=1": BIRD, "sub/c*": CAT, "empty": ""}
    markers = dict.fromkeys(["", "/", "/sub/", "/sub", "/sub_$folder$", "/void/", "/.hid/x"], "")
    s3.put({f"in[1]/{name}": text for name, text in files.items()})
    s3.put({f"in[1]{name}": "" for name in markers} | {"out1/.kyusu/tmp/mine": ""})
    options = "-o", f"{s3.url}/out[1]", "-Owakati"
    assert "5 annotated, 0 up to date, 0 failed" in annotate(f"{s3.url}/in[1]", *options)
    assert s3.outputs("out[1]") == {
        f"{name}.wakati": text.replace("\n", " \n") for name, text in files.items()
    }
    assert s3.outputs("out1/.kyusu/tmp") == {"mine": ""}
    for patterns, n in (["*"], 5), (["a[1]", "s?b/**"], 2):
        said = annotate(*(f"{s3.url}/in[1]/{pattern}" for pattern in patterns), *options)
        assert f"0 annotated, {n} up to date, 0 failed" in said


def test_a_mistyped_bucket_is_refused(annotate, s3):
    s3.put({"a": CAT})
    said = annotate(f"{s3.url}/a", "-o", "s3://mistyped/out", status=1)
    assert "s3://mistyped: no such bucket" in said
    assert "no such bucket" in annotate("s3://mistyped/in/*", status=1)
    assert "mistyped" not in s3.backend.buckets
    assert {method for _, method, _ in s3.requests} <= {"GET", "HEAD"}


def test_each_thread_makes_four_requests_for_a_file(annotate, s3):
    s3.put({f"in/{i}": CAT for i in range(6)})
    both = threading.Barrier(2, timeout=60)
    s3.server.before = lambda _, path: path.endswith(".mecab") and both.wait()
    arguments = f"{s3.url}/in", "-o", f"{s3.url}/out", "-j2"
    assert "6 annotated" in annotate(*arguments)
    assert not both.broken
    methods = [method for _, method, path in s3.requests if path.endswith(("/0", "/0.mecab"))]
    assert methods == ["GET", "HEAD", "PUT", "HEAD"]
    s3.requests.clear()
    assert "6 up to date" in annotate(*arguments)
    assert not [path for *_, path in s3.requests if "/in/" in path or path.endswith(".mecab")]


def test_a_failed_input_leaves_its_earlier_output_on_s3(annotate, s3):
    arguments = f"{s3.url}/a.gz", "-o", f"{s3.url}/out", "-Owakati"
    s3.put({"a.gz": PACKERS["gz"].compress(CAT.encode())})
    annotate(*arguments)
    s3.put({"a.gz": PACKERS["gz"].compress(TEXT.encode() * 2000)[:-9]})
    assert "0 annotated, 0 up to date, 1 failed" in annotate(*arguments, status=1)
    assert s3.outputs("out") == {"a.wakati": "猫 \n"}
