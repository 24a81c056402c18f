"""Veletsos and Newmark's permanent unknowns, for frames without sidesway (sections 16 to 21).

Each joint's balance, Σ K θ + Σ kK θ(far end) = 0, gives one new rotation. Where it would hold two,
one becomes a permanent unknown. Balances that give nothing new are the conditions to be met.
"""

from collections import defaultdict
from decimal import Decimal

from eigenspan._errors import listing
from eigenspan._tables import Column
from eigenspan.classical._scope import Network, refuse
from eigenspan.classical._working import ONE, ZERO, Cycle, Working, column

_Mixture = defaultdict[int, Decimal]  # by permanent unknown


def _determinant(rows: list[list[Decimal]]) -> Decimal:
    product = ONE
    while rows:
        best = max(range(len(rows)), key=lambda index: abs(rows[index][0]))
        pivot, *rest = rows.pop(best)
        if not pivot:
            return ZERO
        product *= -pivot if best % 2 else pivot
        rows = [
            [b - row[0] / pivot * a for a, b in zip(rest, row[1:], strict=True)] for row in rows
        ]
    return product


def permanent_unknowns(frame: Network, cycle: Cycle) -> Working:
    free = [node for node, joint in enumerate(frame.joints) if not joint.holds_rotation]
    if not free:
        refuse("a frame whose joints are all fixed")
    total = {node: cycle.restraint(frame.joints[node]) for node in free}
    carry: dict[int, _Mixture] = {node: defaultdict(Decimal) for node in free}
    clamp: dict[int, tuple[int, Decimal]] = {}  # a fixed neighbour, and the kK to it
    for (a, b), span in zip(frame.ends, frame.spans, strict=True):
        constants = cycle.constants(span)
        for near, far in ((a, b), (b, a)):
            if near in total:
                total[near] += constants.K
                if far in total:
                    carry[near][far] += constants.kK
                else:
                    clamp.setdefault(near, (far, constants.kK))

    rotations: dict[int, _Mixture] = {}
    unknowns: list[str] = []
    conditions: dict[int, _Mixture] = {}
    steps: dict[int, str] = {}

    def adopt(node: int) -> None:
        """The moment at a fixed neighbour serves better than the rotation: it has no pole."""
        source, size = (clamp[node][0], ONE / clamp[node][1]) if node in clamp else (node, ONE)
        rotations[node] = defaultdict(Decimal, {len(unknowns): size})
        unknowns.append(f"{'M' if node in clamp else 'rotation'} {frame.names[source]}")
        steps[node] = f"unknown {unknowns[-1]}"

    def new_neighbours(node: int) -> list[int]:
        return [far for far in carry[node] if far not in rotations]

    waiting = list(free)
    while waiting:
        if not any(node in rotations for node in waiting):
            adopt(min(waiting, key=lambda node: len(carry[node])))
        node = min(
            (node for node in waiting if node in rotations), key=lambda n: len(new_neighbours(n))
        )
        waiting.remove(node)
        for extra in new_neighbours(node)[:-1]:
            adopt(extra)
        balance: _Mixture = defaultdict(Decimal)
        for far, stiffness in ((node, total[node]), *carry[node].items()):
            for unknown, amount in rotations.get(far, {}).items():
                balance[unknown] += stiffness * amount
        if new := new_neighbours(node):
            rotations[new[0]] = defaultdict(
                Decimal, {u: -m / carry[node][new[0]] for u, m in balance.items()}
            )
            steps[new[0]] = f"balance of {frame.names[node]}"
        else:
            conditions[node] = balance

    order, rows = list(rotations), len(rotations)
    columns = [
        Column("joint", "Joint", [frame.names[node] for node in order], ""),
        Column("found_from", "Found from", [steps[node] for node in order], ""),
        column("K_joint", "K_joint", [total[node] for node in order], rows),
    ]
    for index, name in enumerate(unknowns):
        columns.append(
            column(
                f"rotation_{index + 1}",
                f"Rotation\n{name} = 1",
                [rotations[n][index] for n in order],
                rows,
            )
        )
    for index, name in enumerate(unknowns):
        left = [conditions[node][index] if node in conditions else None for node in order]
        columns.append(column(f"moment_{index + 1}", f"Exciting moment\n{name} = 1", left, rows))
    residual = _determinant(
        [[row[index] for index in range(len(unknowns))] for row in conditions.values()]
    )
    what = (
        "the determinant of the exciting moments at joints"
        if len(unknowns) > 1
        else "the exciting moment at joint"
    )
    return Working(columns, residual, f"{what} {listing(frame.names[node] for node in conditions)}")
