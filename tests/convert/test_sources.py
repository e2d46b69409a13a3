"""Modules are found in several files, and inside manifests and values."""

import base64
import json
import textwrap

import pytest

from tests.convert.configs import metric, module

CONFIG = """\
modules:
  - name: m
    metrics:
      - {name: x, address: 300000, dataType: uint16, metricType: gauge}
      - {name: bad, address: 300001, metricType: gauge}
"""
DEPLOYMENT = "kind: Deployment\nspec: {modules: [nginx], replicas: 1}\n"
CONFIG_MAP = "kind: ConfigMap\ndata:\n  modbus.yml: |\n" + textwrap.indent(CONFIG, "    ")
ANNOTATED = {"metadata": {"annotations": {"last-applied": CONFIG}}, "data": {"modbus.yml": CONFIG}}


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (f"---\n{CONFIG}", 6),
        (CONFIG_MAP, 8),
        (f"{DEPLOYMENT}---\nname: {{{{ unrendered }}}}\n--- # Source\n{CONFIG_MAP}---\n", 13),
        (f"kind: List\nitems:\n- {json.dumps(ANNOTATED)}\n", 3),
        (f"kind: Secret\ndata:\n  key: '!'\n  modbus.yml: {base64.b64encode(CONFIG.encode()).decode()}\n", 4),
        (f"image: {{tag: latest}}\n{CONFIG}", 6),
        ("modbus-exporter:\n  config:\n" + textwrap.indent(CONFIG, "    "), 7),
    ],
    ids=["plain", "ConfigMap", "manifests", "kubectl", "Secret", "values", "subchart"],
)
def test_a_config_is_found_and_its_notes_have_the_file_s_lines(converter, text, line):
    note, _ = converter.run(text).stderr.splitlines()
    assert note.startswith(f"{converter.config}:{line}: the metric 'bad' is left out")
    assert converter.written == ["m.yaml"]


def test_a_template_is_named(converter):
    result = converter.run("data:\n  modbus.yml: |\n    modules:\n    {{- toYaml .Values.modules }}\n")
    assert (result.exit_code, "helm template" in result.stderr) == (2, True)


def test_clashes_between_files_name_both(converter):
    other = converter.file(
        "other.yml", {"modules": [module(), module(metric(metricType="counter"), name="n")]}
    )
    report = converter.run([module()], other, str(converter.config)).stderr.splitlines()
    assert [line.partition(":")[0] for line in report[:2]] == [other] * 2
    assert f"'m' clashes with line 3 of {converter.config}" in report[0]
    assert f"x is served as a gauge, since the entry on line 7 of {converter.config}" in report[1]
    assert (len(report), converter.written) == (4, ["m.yaml", "n.yaml"])


def test_a_pattern_is_expanded_and_a_file_of_nothing_is_named(converter):
    converter.file("part-1.yml", {"modules": [module(name="n")]})
    empty = converter.file("part-2.yml", "a: 1")
    report = converter.run([module()], empty.replace("-2.yml", "-*.yml")).stderr
    assert (converter.written, f"{empty}: has no list of `modules`" in report) == (["m.yaml", "n.yaml"], True)


def test_one_unreadable_file_stops_all(converter):
    assert (converter.run([module()], "missing.yml").exit_code, converter.output.exists()) == (2, False)
