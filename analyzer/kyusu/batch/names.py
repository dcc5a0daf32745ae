"""Full names, each an absolute path or a URL: their parts, and what of them may be shown or kept.

A URL's user, password and query may be secrets. Only its store is ever given them.
"""

import contextlib
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path, PurePath, PureWindowsPath
from typing import NamedTuple

from kyusu.errors import OptionError

WEB = ("http", "https")
_IS_URL = re.compile(r"[A-Za-z][\w+.-]+(://|::)")
_TAG = "~[0-9a-f]{12}"
# What a signed URL adds for S3, CloudFront, Google Cloud and Azure. None of it picks the file.
_SIGNATURE = "(?:x-amz-|x-goog-)?signature|sig"
_SIGNING = re.compile(
    rf"({_SIGNATURE}|x-amz-[\w-]+|x-goog-[\w-]+|awsaccesskeyid|googleaccessid|key-pair-id"
    r"|policy|expires|s[eiprstv]|sip|spr|srt|ss|sk(oid|tid|[estv]))=",
    re.IGNORECASE,
)
_IS_SIGNED = re.compile(rf"(^|&)({_SIGNATURE})=", re.IGNORECASE)
_WEB_REST = re.compile(r"(?:([^/?#]*)@)?([^/?#]*)([^?#]*)(?:\?([^#]*))?.*", re.DOTALL)
# On other stores `?` is a wildcard or part of a name, unless a version or a secret follows.
_OTHER_REST = re.compile(
    r"(?:([^/]*)@)?([^/?]*)(.*?)"
    rf"(?:\?((?:[^/]*&)?(?:versionId|{_SIGNATURE}|\w*token|password)=.*|{_TAG}))?",
    re.DOTALL | re.IGNORECASE,
)
_SAME_STORE = {"s3a": "s3", "gcs": "gs", "abfs": "az"}
_USUAL_PORTS = {"ftp": ":21", "sftp": ":22", "http": ":80", "https": ":443"}
_NOT_ON_WINDOWS = re.compile(r'[<>:"\\|?*]')


class Url(NamedTuple):
    scheme: str
    login: str
    host: str  # or bucket; with the port
    path: str
    query: str

    def __str__(self) -> str:
        login, query = self.login and f"{self.login}@", self.query and f"?{self.query}"
        return f"{self.scheme}://{login}{self.host}{self.path}{query}"

    def public(self) -> "Url":
        """Return it with a tag for the user and one for the query. A new signature keeps both."""
        pairs = self.query.split("&")
        if _IS_SIGNED.search(self.query):
            pairs = [pair for pair in pairs if not _SIGNING.match(pair)]
        return Url(
            _SAME_STORE.get(self.scheme, self.scheme),
            self.login and _tag(self.login.partition(":")[0]),
            self.host.removesuffix(_USUAL_PORTS.get(self.scheme, "")),
            self.path,
            self.query and _tag("&".join(pairs)),
        )


def _tag(text: str) -> str:
    if re.fullmatch(_TAG, text):
        return text
    return "~" + hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:12]


def url_of(name: str) -> Url | None:
    if not _IS_URL.match(name):
        return None
    scheme, _, rest = name.partition("://")
    scheme = scheme.lower()
    match = (_WEB_REST if scheme in WEB else _OTHER_REST).fullmatch(rest)
    assert match
    return Url(scheme, *match.groups(""))


def full_name(name: str) -> str:
    if name.startswith(("file://", "local://")):
        name = name.partition("://")[2]
        if PurePath(name[1:]).drive.endswith(":"):
            name = name[1:]
    url = url_of(name)
    if url is None:
        path = Path(name).absolute()
        return str(path.resolve() if ".." in path.parts else path)
    # Neither message quotes the URL, since there is no telling which part is the secret.
    if "::" in url.scheme or re.search(r"::\w+://", name):
        raise OptionError("chained URLs (with ::) are not supported; name the store directly")
    if "@" in name and not re.fullmatch(r"(\[.*\]|[^:]*)(:\d*)?", url.host):
        raise OptionError("a URL has a bad port; in a password, write / ? # as %2F %3F %23")
    return str(url if url.scheme in WEB else url._replace(path=url.path.rstrip("/")))


def public(name: str) -> str:
    """Return a name that tells the file from others, and is safe to keep."""
    url = url_of(name)
    return str(url.public()) if url else name


def shown(name: str) -> str:
    """Return a full name as short as the working folder allows, and without secrets."""
    if url := url_of(name):
        return str(url._replace(login="", query=url.public().query))
    with contextlib.suppress(ValueError, OSError):
        return str(Path(name).relative_to(Path.cwd()))
    return name


def tag_of(name: str) -> str:
    """Return what tells a URL from others of its host and path: "" with no user and no query."""
    url = url_of(public(name))
    return url.login + url.query if url else ""


def without_secrets(message: str, url: Url) -> str:
    """Libraries quote the URL, also as they respelled it or were redirected."""
    message = re.sub(r"(?<=://)[^/\s]*@|\?[^\s'\"]*=[^\s'\"]*", "", message)
    for secret in filter(None, (url.query, url.login.partition(":")[2])):
        message = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", message)
    return message


def parts_of(name: str) -> list[str]:
    """Return the steps of a name, each fit to name a file or a folder of outputs."""
    if url := url_of(name):
        parts = [url.scheme, url.host, *url.path.split("/")]
    else:
        path = PurePath(name)
        parts = [*re.split(r"[\\/:?]", path.drive), *path.parts[bool(path.anchor) :]]
    if isinstance(PurePath(), PureWindowsPath):
        parts = [_NOT_ON_WINDOWS.sub("_", part) for part in parts]
    return [part for part in parts if part.strip(".")]


def descents(name: str) -> Iterator[tuple[str, list[str]]]:
    """Yield each folder above `name`, from the top, with the steps that lead on from it."""
    if url := url_of(name):
        steps = url.path.split("/")
        for i in range(1, len(steps)):
            yield str(url._replace(path="/".join(steps[:i]), query="")), steps[i:]
    else:
        path = PurePath(name)
        for folder in reversed(path.parents):
            yield str(folder), list(path.parts[len(folder.parts) :])
