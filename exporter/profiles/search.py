"""Find a profile by what is printed on a meter."""

import re

from exporter.profiles.model import Profile

# A shorter name would be found inside too many others.
_SHORTEST_MODEL = 4


def models_like(profile: Profile, words: str) -> list[str]:
    """The profile's models that the words name. All of them, if the words fit only its name or title."""
    wanted, about = _plain(words), profile.about
    if not wanted:
        return []
    if models := [model for model in about.models if _is_like(wanted, about.make, model)]:
        return models
    is_in_title = wanted in _plain(profile.name) or wanted in _plain(profile.title)
    return list(about.models or [profile.title]) if is_in_title else []


def _is_like(wanted: str, make: str, model: str) -> bool:
    if wanted in _plain(make + model):
        return True
    # A label has more on it than the model, and PM5100 or EM3xx stands for a series.
    series = (re.sub(r"(?<=\d\d)00$", "xx", _plain(word)) for word in model.split() if re.search(r"\d", word))
    patterns = (re.sub(r"(?<=[\dx])x", r"\\d", each) for each in series if len(each) >= _SHORTEST_MODEL)
    return any(re.search(pattern + r"(?!\d)", wanted) for pattern in patterns)


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
