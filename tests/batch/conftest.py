"""Mocks of remote stores, all on loopback."""

import contextlib
import http.server
import itertools
import logging
import os
import re
import threading

import pytest

from annotating import write_files

LOOPBACK = ("127.0.0.1", 0)


@contextlib.contextmanager
def serving(server):
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    with server:
        yield server
        server.shutdown()


@pytest.fixture
def stack():
    with contextlib.ExitStack() as stack:
        yield stack


class Pages(http.server.BaseHTTPRequestHandler):
    """Serves `server.pages` by path and query, exactly as spelled. It gives no ranges."""

    def do_HEAD(self):
        page = self.server.pages.get(self.path, 404)
        page = page(self.command) if callable(page) else page
        if isinstance(page, int):
            self.send_error(page)
            return b""
        body = page.encode() if isinstance(page, str) else page
        self.send_response(200)
        for key, value in ({"Content-Length": len(body)} | self.server.headers).items():
            if (value := value(self.command) if callable(value) else value) is not None:
                self.send_header(key, value)
        self.end_headers()
        return body

    def do_GET(self):
        with contextlib.suppress(ConnectionError):
            self.wfile.write(self.do_HEAD())

    def log_message(self, *_):
        pass


@pytest.fixture
def web(stack):
    pytest.importorskip("aiohttp")

    def start(pages, headers=()):
        server = stack.enter_context(serving(http.server.ThreadingHTTPServer(LOOPBACK, Pages)))
        server.pages, server.headers = pages, dict(headers)
        server.host = f"127.0.0.1:{server.server_port}"
        server.url = f"http://{server.host}"
        return server

    return start


@pytest.fixture
def ftp(stack, tmp_path_factory):
    pytest.importorskip("pyftpdlib")
    from pyftpdlib import authorizers, handlers, ioloop, servers

    def start(files, without=()):
        folder = write_files(tmp_path_factory.mktemp("ftp"), files)

        class Handler(handlers.FTPHandler):
            authorizer = authorizers.DummyAuthorizer()
            auth_failed_timeout = 0

        Handler.proto_cmds = {k: v for k, v in Handler.proto_cmds.items() if k not in without}
        Handler.authorizer.add_user("me", "hush@hush", str(folder), "elradfmw")
        server = servers.FTPServer(LOOPBACK, Handler, ioloop.IOLoop())
        stop = threading.Event()

        def serve():
            while not stop.is_set():
                server.ioloop.loop(0.01, blocking=False)
            server.close_all()

        thread = threading.Thread(target=serve)
        thread.start()
        stack.callback(thread.join)
        stack.callback(stop.set)
        server.folder, server.host = folder, f"127.0.0.1:{server.address[1]}"
        server.url = f"ftp://me:hush%40hush@{server.host}"
        return server

    return start


class Bucket:
    """Reads and writes moto's own tables, so that `requests` holds only Kyusu's."""

    _numbers = itertools.count()

    def __init__(self, server):
        from moto.s3.models import s3_backends

        self.name = f"bucket-{next(self._numbers)}"
        self.url = f"s3://{self.name}"
        self.server, self.requests = server, server.requests
        self.backend = s3_backends["123456789012"]["aws"]
        self.backend.create_bucket(self.name, "us-east-1")

    def put(self, files):
        for key, content in files.items():
            data = content.encode() if isinstance(content, str) else content
            self.backend.put_object(self.name, key, data)

    def outputs(self, folder):
        keys = self.backend.get_bucket(self.name).keys
        return {
            key.removeprefix(f"{folder}/"): keys[key].value.decode()
            for key in keys
            if key.startswith(f"{folder}/") and not key.startswith(f"{folder}/.kyusu/")
        }


@pytest.fixture(scope="module")
def s3_server():
    pytest.importorskip("s3fs")
    moto = pytest.importorskip("moto.moto_server.werkzeug_app")
    from werkzeug.serving import make_server

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    app, one_at_a_time = moto.create_backend_app("s3"), threading.Lock()

    def watched(request, respond):
        user = re.search(r"Credential=(\w+)|$", request.get("HTTP_AUTHORIZATION", ""))[1]
        server.requests.append((user, request["REQUEST_METHOD"], request["PATH_INFO"]))
        server.before(*server.requests[-1][1:])
        with one_at_a_time:
            return app(request, respond)

    server = make_server(*LOOPBACK, watched, threaded=True)
    endpoint = f"http://127.0.0.1:{server.server_port}"
    with serving(server), pytest.MonkeyPatch.context() as patch:
        for key in [key for key in os.environ if key.startswith(("AWS_", "FSSPEC_"))]:
            patch.delenv(key)
        for key, value in {
            "FSSPEC_S3_ENDPOINT_URL": endpoint,
            "AWS_ENDPOINT_URL": endpoint,
            "AWS_ACCESS_KEY_ID": "command",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        }.items():
            patch.setenv(key, value)
        yield server


@pytest.fixture
def s3(s3_server):
    s3_server.requests, s3_server.before = [], lambda method, path: None
    return Bucket(s3_server)


@pytest.fixture
def annotate(kyusu, tmp_path):
    def run(*arguments, status=0):
        return kyusu("annotate", "-o", "out", *arguments, status=status, cwd=tmp_path).stderr

    return run
