"""Run a manifest's container as a process on loopback, with its volumes in a folder."""

import base64
import re
import socket
import subprocess
from contextlib import contextmanager

from tests.support.exporter import COMMAND, running
from tests.support.programs import started


@contextmanager
def simulated_site(*flags):
    """The text of a site file whose meters answer until the block ends."""
    with started([*COMMAND, "simulate", *flags], stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        text = ""
        while not (line := process.stdout.readline().decode()).startswith("The meters answer"):
            assert line, text
            text += line
        yield text


def files_of(config_map):
    binary = {key: base64.b64decode(text) for key, text in config_map.get("binaryData", {}).items()}
    return {key: text.encode() for key, text in config_map.get("data", {}).items()} | binary


def _files(volume, stores):
    if "projected" in volume:
        secrets = [stores[source["secret"]["name"]] for source in volume["projected"]["sources"]]
        return {key: text for secret in secrets for key, text in secret.items()}
    data = stores[volume["configMap"]["name"]]
    items = volume["configMap"].get("items")
    return {item["path"]: data[item["key"]] for item in items} if items else data


def _mount(manifests, root, existing):
    stores = {each["metadata"]["name"]: files_of(each) for each in manifests.all("ConfigMap")} | existing
    volumes = {volume["name"]: volume for volume in manifests.pod.get("volumes", [])}
    for mount in manifests.container.get("volumeMounts", []):
        folder = root / mount["mountPath"].lstrip("/")
        # The kubelet's own layout: each file is a link into a hidden folder.
        (folder / "..data").mkdir(parents=True)
        for name, text in _files(volumes[mount["name"]], stores).items():
            (folder / "..data" / name).write_bytes(text if isinstance(text, bytes) else text.encode())
            (folder / name).symlink_to(f"..data/{name}")


@contextmanager
def pod(manifests, root, ordinal=0, existing=None):
    """`existing` is the data of the user's own ConfigMaps and Secrets, by name."""
    container = manifests.container
    _mount(manifests, root, existing or {})
    fields = {"metadata.labels['apps.kubernetes.io/pod-index']": str(ordinal)}
    env = {
        each["name"]: fields[each["valueFrom"]["fieldRef"]["fieldPath"]] for each in container.get("env", [])
    }
    arguments = [re.sub(r"\$\((\w+)\)", lambda found: env[found[1]], each) for each in container["args"]]
    [port] = container["ports"]
    # `running` gives a loopback address in its place.
    arguments.remove(f"--web.listen-address=:{port['containerPort']}")
    with running(*(each.replace("=/etc/", f"={root}/etc/") for each in arguments)) as exporter:
        yield exporter


def probe(manifests, exporter):
    """Make each of the container's probes, which raises if one fails. Returns how many there were."""
    probes = [value for key, value in manifests.container.items() if key.endswith("Probe")]
    for each in probes:
        action = each.get("httpGet") or each["tcpSocket"]
        assert action["port"] == manifests.container["ports"][0]["name"]
        if "httpGet" in each:
            exporter.get(action["path"])
        else:
            socket.create_connection(exporter.address.split(":"), timeout=20).close()
    return len(probes)
