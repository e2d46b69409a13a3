import json

import pytest
from click.testing import CliRunner

from exporter.cli import main
from tests.support.images import poll


class Converter:
    def __init__(self, folder):
        self.config, self.output = folder / "modbus.yml", folder / "profiles"

    def run(self, config, *flags):
        """The config is text, or a list of modules."""
        self.config.write_text(
            config if isinstance(config, str) else json.dumps({"modules": config}, indent=1)
        )
        arguments = ["convert", str(self.config), "--output", str(self.output), *flags]
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    def file(self, name, content):
        """Another input, from text or as JSON."""
        path = self.config.with_name(name)
        path.write_text(content if isinstance(content, str) else json.dumps(content, indent=1))
        return str(path)

    async def page(self, unit, profile="m"):
        return await poll({1: unit}, profile, {"profile_dirs": [str(self.output)]})

    @property
    def written(self):
        return sorted(path.name for path in self.output.glob("*"))


@pytest.fixture
def converter(tmp_path):
    return Converter(tmp_path)
