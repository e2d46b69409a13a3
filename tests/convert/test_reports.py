"""What cannot be carried over is named by its line, and no file is harmed."""

import json
import os
from pathlib import Path

import pytest

from exporter.convert.entries import go_duration, whole
from tests.convert.configs import metric, module
from tests.support.exporter import run


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"address": None}, "function code"),
        ({"address": 500001}, "function code"),
        ({"address": 3}, "function code"),
        ({"address": 365535, "dataType": "int32"}, "0 to 65535"),
        ({"address": "first"}, "address cannot be 'first'"),
        ({"address": [1]}, "takes a single value"),
        ({"dataType": "unit16"}, "did you mean 'uint16'?"),
        ({"metricType": None}, "it has no metricType"),
        ({"endianness": "middle"}, "unknown endianness"),
        ({"factor": 0}, "factor cannot be 0"),
        ({"factor": "0,1"}, "factor cannot be '0,1'"),
        ({"dataType": "bool"}, "needs a bitOffset"),
        ({"dataType": "bool", "bitOffset": 16}, "from 0 to 15"),
        ({"dataType": "bool", "bitOffset": 1, "address": 100001}, "is one bit"),
        ({"dataType": "bool", "bitOffset": 1, "factor": 2}, "takes no factor"),
        ({"address": 100001}, "needs `dataType: bool`"),
        ({"labels": {"a b": 1}}, "no label name"),
        ({"labels": ["a"]}, "takes keys and values"),
        ({"name": "kWh total"}, "no metric name"),
    ],
)
def test_a_metric_is_left_out_and_the_rest_converted(converter, keys, reason):
    result = converter.run([module(metric(**{"name": "bad", **keys}), metric("good"))])
    note, wrote = result.stderr.splitlines()
    assert note.startswith(f"{converter.config}:7: the metric ")
    assert reason in note
    assert (result.exit_code, wrote.endswith("with 1 series.")) == (0, True)


@pytest.mark.parametrize(
    ("other", "note"),
    [
        (module(name="n", workarounds={"scrapeErrorWait": 100}), "scrapeErrorWait is not carried over"),
        (module(name="n", workarounds={"scrapeErrorRetryCount": 99}), "is cut to 10"),
        (module(name="n", workarounds={"sleepAfterConnect": "soon"}), "cannot be 'soon'"),
        (module(name="n", workarounds={"sleepy": 1}), "'sleepy' is not carried over"),
        (module(name="n", baudrate=9600), "'baudrate' is not carried over"),
        (module(name="n", protocol="serial"), "belongs to a bus"),
        (module(metric(specialValues=[1]), name="n"), "'specialValues' is not carried over"),
        (module(metric(help="a" * 3000), name="n"), "the help is cut"),
        (module(metric(labels={"a": "b" * 1500}), name="n"), "its profile is past the limit"),
        (
            module(*(metric(address=a, metricType="counter") for a in (30, 39)), name="n"),
            "the sum of 2 entries",
        ),
        (module(), "only the first 'm', on line 3"),
        (module(name=None), "it has no name"),
        (module(name="n", metrics=None), "no list of metrics"),
        ("words", "not keys and values"),
    ],
)
def test_a_note_on_a_module(converter, other, note):
    result = converter.run([module(), other])
    assert (result.exit_code, note in result.stderr, "m.yaml" in converter.written) == (0, True, True)


@pytest.mark.parametrize("text", ["", "[1]", "modules:", "modules: [", "modules: [{name: a}]", "a: 1\na: 2"])
def test_a_file_with_nothing_to_convert(converter, text):
    result = converter.run(text)
    assert (result.exit_code, result.stdout, converter.output.exists()) == (2, "", False)
    assert result.stderr.startswith(f"{converter.config}:")


def test_numbers_are_read_as_go_reads_them():
    assert [whole(text) for text in ("300_022", "0x1E", "036", "039", "3e1")] == [300022, 30, 30, 39, 30]
    assert [go_duration(text) for text in ("1500000000", "1.5s", "1500000µs")] == [1.5] * 3


def test_each_module_gets_a_safe_file_of_its_own(converter):
    names = ["../up", "a b", "a-b", "A-B", "frer", "nul", "..", "Zähler", "x" * 300]
    result = converter.run([module(name=name) for name in names])
    stems = ["up", "a-b-3", "a-b", "A-B-2", "converted-frer", "converted-nul", "module", "Zähler", "x" * 50]
    assert converter.written == sorted(f"{stem}.yaml" for stem in stems)
    assert result.stderr.count("becomes the profile") == 7
    assert '{module: "../up"}' in (converter.output / "up.yaml").read_text()


def test_an_accented_name_in_an_ascii_locale(converter):
    converter.config.write_text(json.dumps({"modules": [module(name="Zähler"), module(name="電力")]}))
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = run("convert", converter.config, "--output", converter.output, env=ascii_only)
    assert (done.returncode, converter.written) == (0, ["Zahler.yaml", "module.yaml"]), done.stderr
    assert "{module: Zähler}" in (converter.output / "Zahler.yaml").read_text()
    (site_file := converter.config.with_name("site.yaml")).write_text(done.stdout)
    assert run("check", site_file, env=ascii_only).returncode == 0


@pytest.mark.parametrize("name", ["m.yaml", "M.yml"])
def test_a_profile_is_replaced_only_with_force(converter, name):
    converter.output.mkdir()
    (edited := converter.output / name).write_text("edited")
    modules = [module(name="first"), module()]
    result = converter.run(modules)
    assert (result.exit_code, converter.written, edited.read_text()) == (2, [name], "edited")
    assert "--force" in result.stderr
    assert converter.run(modules, "--force").exit_code == 0
    assert (converter.written, "points:" in edited.read_text()) == (sorted([name, "first.yaml"]), True)
    assert converter.run(modules).exit_code == 0


def test_a_full_disk_leaves_no_file(converter, monkeypatch):
    def write_half(path, data, write=Path.write_bytes):
        if "second" not in path.name:
            return write(path, data)
        write(path, data[:10])
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    result = converter.run([module(), module(name="second")])
    assert (result.exit_code, converter.written) == (2, [])
    assert "No space left" in result.stderr


def test_an_output_that_is_a_file(converter):
    converter.output.write_text("mine")
    assert (converter.run([module()]).exit_code, converter.output.read_text()) == (2, "mine")
