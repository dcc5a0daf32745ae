from collections.abc import Callable

from kyusu.output._writer import Writer
from kyusu.output.steps import Template

class TemplateWriter(Writer):
    def __init__(
        self, template: Template, get_widths: Callable[[], bytes] | None = None
    ) -> None: ...
