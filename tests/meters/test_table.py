"""docs/meters/README.md, and what the profiles say of themselves for it."""

import re

from docs.generate_meters import PAGE, page
from exporter.profiles import catalogue
from tests.support.images import site
from tests.support.scanning import PROFILES


def test_the_table_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run python docs/generate_meters.py"


def test_every_profile_names_its_make_and_models():
    assert [each.name for each in PROFILES if not (each.about.make and each.about.models)] == []
    assert [each.name for each in PROFILES if set(each.about.recorded) - set(each.about.models)] == []


def test_every_profile_links_to_notes_that_name_it():
    sections = re.split(r"^## ", PAGE.with_name("more.md").read_text("utf-8"), flags=re.MULTILINE)
    by_anchor = {
        re.sub(r"[^\w-]", "", each.split("\n")[0].lower().replace(" ", "-")): each for each in sections
    }
    links = re.findall(r"\[`([\w-]+)`\]\(([\w.-]+)#?([\w-]*)\)", page())
    assert len(links) == len(PROFILES)
    for name, file, anchor in links:
        assert name in (by_anchor[anchor] if anchor else PAGE.with_name(file).read_text("utf-8"))


def test_a_site_loads_only_the_profiles_that_it_uses(monkeypatch):
    loaded, load = [], catalogue.load_profile
    monkeypatch.setattr(
        catalogue, "load_profile", lambda name, *more: loaded.append(name) or load(name, *more)
    )
    site({"name": "b", "tcp": "127.0.0.1", "meters": [{"name": "m", "profile": "abb-m4m", "unit": 1}]})
    assert loaded == ["abb-m4m"]
