from collections.abc import Callable

class Transcoder:
    def __init__(
        self,
        sizes: bytes,
        least_trail: int,
        decode_one: Callable[[bytes], bytes],
        encode_one: Callable[[bytes], bytes],
    ) -> None: ...
    def to_utf8(self, data: bytes | memoryview) -> bytes: ...
    def from_utf8(self, data: bytes | memoryview) -> bytes: ...
