"""Pieces of PromQL that the dashboards share."""

# What tells one meter from another. `instance` is not among them: it changes when a pod restarts.
SITE = "job, site"
METER = f"{SITE}, meter"
CIRCUIT = f"{METER}, circuit"

METER_LEGEND = "{{site}} {{meter}}"
CIRCUIT_LEGEND = METER_LEGEND + " {{circuit}} {{name}}"

JOB = 'job=~"$job"'
CHOSEN_METERS = f'{JOB}, meter=~"$meter"'
CHOSEN_CIRCUITS = f'{CHOSEN_METERS}, circuit=~"$circuit"'

# A graph with more lines than this cannot be read.
MOST_LINES = 8


def series(name: str, *matchers: str) -> str:
    return f"meter_{name}{{{', '.join(matchers)}}}"


def only(lookup: str) -> str:
    """A matcher for the meters that a hidden variable lists."""
    return f'meter=~"${{{lookup}:pipe}}"'


def tagged(expression: str, label: str, value: str) -> str:
    return f'label_replace({expression}, "{label}", "{value}", "", "")'


def side_by_side(*expressions: str) -> str:
    """The series of all the expressions, to be aggregated. `or` alone keeps the first of each circuit."""
    return " or ".join(tagged(each, "part", str(index)) for index, each in enumerate(expressions))


def with_path(expression: str, label: str) -> str:
    """Add a label such as `incomer` or `shops/2`, which is how a site file names a parent."""
    joined = f'label_join({expression}, "{label}", "/", "meter", "circuit")'
    return f'label_replace({joined}, "{label}", "$1", "{label}", "(.*)/")'


def as_parents(circuits: str) -> str:
    """With each name that a child may give as its `parent`. shops/2 also stands for its loads 2.1 to 2.3."""
    paths = with_path(circuits, "parent")
    return f'({paths} or label_replace({paths}, "parent", "$1", "parent", "(.+/[0-9]+)[.][0-9]"))'


def named(expression: str, meters: str = CHOSEN_METERS) -> str:
    """Add each circuit's name at the end of the range, or else at the time. Whole meters pass through."""
    info = series("circuit_info", meters)
    # A join takes one name, and two replicas may briefly disagree.
    last = f"topk by ({CIRCUIT}) (1, {info} @ end())"
    earlier = f"topk by ({CIRCUIT}) (1, {info} unless on ({CIRCUIT}) {info} @ end())"
    known = f"({earlier} or group by ({METER}) ({series('up', meters)}) or {last})"
    return f"({expression}) * on ({CIRCUIT}) group_left (name) {known}"


def highest(expression: str, by: str = CIRCUIT, size: str = "") -> str:
    """The few meters or circuits whose size, by default their value, went highest in the range."""
    peaks = f"max by ({by}) (max_over_time(({size or expression})[$__range:$__interval] @ end()))"
    return f"(({expression}) unless on ({by}) ({peaks} unless topk({MOST_LINES}, {peaks})))"


def counted_in_step(counter: str) -> str:
    """Events in each step of a graph. `increase` would miss the count with which a series appears."""
    return f"({counter} - last_over_time({counter}[1h] offset $__interval) >= 0 or {counter})"
