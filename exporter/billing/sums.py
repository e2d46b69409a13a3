"""Sums by label and for the site, in which each kWh counts once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from exporter.billing.rows import Row, natural
from exporter.billing.spans import labels_at
from exporter.billing.tree import Piece, role_of


@dataclass
class Group:
    # Of the labels that it is grouped by.
    values: tuple[str, ...]
    energy: dict[str, Decimal] = field(default_factory=dict)
    # Dictionaries, as sets that keep their order.
    members: dict[Row, None] = field(default_factory=dict)
    deducted: dict[Row, None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def title(self) -> str:
        return ", ".join(value or "(none)" for value in self.values)


def group_by(labels: Sequence[str], pieces: Sequence[Piece]) -> list[Group]:
    """A row's energy goes to its own group, and comes off its parent's, which holds it too."""
    groups: dict[tuple[str, ...], Group] = {}

    def group_of(lineage: Sequence[Row], moment: float) -> Group:
        """A row without a label has that of the nearest row above it."""
        known = [_labels(row, moment) for row in lineage]
        values = tuple(next((each[name] for each in known if name in each), "") for name in labels)
        return groups.setdefault(values, Group(values))

    for piece in pieces:
        lineage = [piece.row, *(_one_of(rows, labels, piece.start) for rows in piece.above)]
        own = group_of([row for row in lineage if row], piece.start)
        own.members[piece.row] = None
        for way, energy in piece.energy.items():
            own.energy[way] = own.energy.get(way, Decimal(0)) + energy
        if parents := next(iter(piece.counted_above), None):
            level = next(at for at, rows in enumerate(piece.above, 1) if parents[0] in rows)
            payer = group_of([parents[0], *(row for row in lineage[level + 1 :] if row)], piece.start)
            if len({_values(row, labels, piece.start) for row in parents}) > 1:
                payer.notes.append(f"shared parent: all of {piece.row.key.title} is taken off here")
            if payer is not own:
                payer.deducted[piece.row] = None
            for way, energy in piece.energy.items():
                payer.energy[way] = payer.energy.get(way, Decimal(0)) - energy
    for group in groups.values():
        _settle(group)
    return sorted(groups.values(), key=lambda group: [(not value, natural(value)) for value in group.values])


def site_totals(pieces: Sequence[Piece]) -> dict[str, Decimal]:
    """Only the figures that the meters' positions allow. Generation and storage are net."""
    totals: dict[str, Decimal] = {}

    def add(name: str, energy: Decimal) -> None:
        totals[name] = totals.get(name, Decimal(0)) + energy

    pieces = [piece for piece in pieces if piece.energy]
    feeders = {row for piece in pieces for rows in piece.counted_above[:1] for row in rows}
    for piece in pieces:
        role, above = role_of(piece.row), piece.counted_above
        if role == "grid":
            for way, energy in piece.energy.items():
                add(f"grid_{way}", energy)
        is_source = role in ("generation", "storage")
        if is_source and not any(role_of(rows[0]) in ("generation", "storage") for rows in above):
            add("generated" if role == "generation" else "from_storage", -piece.net)
            add("used", -piece.net)
        if not above:
            add("used", piece.net)
            if role == "grid" or piece.row in feeders:
                add("unmetered", piece.net)
        elif len(above) == 1:
            add("unmetered", -piece.net)
    return totals


def _settle(group: Group) -> None:
    """Energy that a child exported and its parent did not was used in between, and the reverse."""
    energy = group.energy
    if energy.get("exported", 0) < 0:
        energy["imported"] = energy.get("imported", Decimal(0)) - energy["exported"]
        energy["exported"] = Decimal(0)
    if energy.get("imported", 0) < 0:
        if any(role_of(row) in ("generation", "storage") for row in group.members):
            energy["exported"] = energy.get("exported", Decimal(0)) - energy["imported"]
            energy["imported"] = Decimal(0)
        else:
            group.notes.append("below zero: the meters that are taken off counted more than their parent")


def _labels(row: Row, moment: float) -> dict[str, str]:
    return {**dict(row.key.site), **labels_at(row.labels, moment), "meter": row.key.meter}


def _values(row: Row, labels: Sequence[str], moment: float) -> tuple[str, ...]:
    return tuple(_labels(row, moment).get(name, "") for name in labels)


def _one_of(rows: Sequence[Row], labels: Sequence[str], moment: float) -> Row | None:
    """Several rows that are one parent pass their labels down only if they agree."""
    return rows[0] if len({_values(row, labels, moment) for row in rows}) == 1 else None
