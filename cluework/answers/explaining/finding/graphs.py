"""Loops and regions by local reasons: a way out, a loop that would close early, an island that is complete."""

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference
from cluework.answers.explaining.finding.notes import Notes
from cluework.dsl.puzzle.tree import Arguments
from cluework.logic.clauses import TRUE, Literal

Vertex = Arguments


class Piece(NamedTuple):
    """Vertices that are known to hang together, by the `links`. An exit takes all its literals, and a wall bars one."""

    vertices: list[Vertex]
    links: list[Literal]
    exits: list[tuple[Vertex, list[Literal]]]
    walls: list[Literal]


class Graph:
    """Vertices and edges, each with the literal which says that it is there."""

    def __init__(self, inside: Mapping[Vertex, Literal], edges: Iterable[tuple[Vertex, Vertex, Literal]]) -> None:
        self.inside = inside
        self.steps: dict[Vertex, list[tuple[Vertex, Literal, Literal]]] = {vertex: [] for vertex in inside}
        """From each vertex: a neighbour, the literal of the edge, and the literal of the neighbour."""
        for a, b, edge in edges:
            self.steps[a].append((b, edge, inside[b]))
            self.steps[b].append((a, edge, inside[a]))

    def variables(self, vertices: Iterable[Vertex]) -> set[Literal]:
        """The variables of the vertices, of their edges and of their neighbours."""
        near = [
            (self.inside[v], edge, there) for v in vertices for _, edge, there in self.steps[v] or [(v, TRUE, TRUE)]
        ]
        return {abs(literal) for literals in near for literal in literals} - {TRUE}

    def piece(self, start: Vertex, notes: Notes) -> Piece:
        """All that is known to be joined to a vertex, with the exits and the walls around it."""
        why, seen = notes.why, {start}
        piece, others = Piece([start], [self.inside[start]], [], []), []
        for vertex in piece.vertices:
            for step in self.steps[vertex]:
                other, edge, there = step
                if other not in seen and edge in why and there in why:
                    seen.add(other)
                    piece.vertices.append(other)
                    piece.links.extend((edge, there))
                elif other not in seen:
                    others.append(step)
        for other, edge, there in others:
            if -edge in why or -there in why:
                piece.walls.append(-edge if -edge in why else -there)
            elif other not in seen:
                piece.exits.append((other, [x for x in (edge, there) if x not in why]))
        return piece

    def room(self, start: Vertex, notes: Notes) -> tuple[set[Vertex], list[Literal]]:
        """All that could still be joined to a vertex, and the walls around that."""
        why, reached, pending, barred = notes.why, {start}, [start], []
        while pending:
            for other, edge, there in self.steps[pending.pop()]:
                if other in reached:
                    continue
                if -edge in why or -there in why:
                    barred.append((other, -edge if -edge in why else -there))
                else:
                    reached.add(other)
                    pending.append(other)
        return reached, [wall for other, wall in barred if other not in reached]


def _needed(exits: Sequence[tuple[Vertex, list[Literal]]]) -> list[Literal]:
    """What every one of the exits takes."""
    return [x for x in exits[0][1] if all(x in literals for _, literals in exits)] if exits else []


class OnePiece:
    """The vertices that are inside must hang together."""

    def __init__(self, graph: Graph, clues: Sequence[int]) -> None:
        self.graph, self.clues = graph, clues

    def infer(self, notes: Notes) -> Iterator[Inference]:
        if sure := [vertex for vertex, literal in self.graph.inside.items() if literal in notes.why]:
            notes.work += len(self.graph.inside) // 2
            yield from self._cut_off(notes, sure)
            yield from self._ways_out(notes, sure)

    def _cut_off(self, notes: Notes, sure: Sequence[Vertex]) -> Iterator[Inference]:
        """Whatever is walled off from the first of the vertices that are `sure` to be inside is outside."""
        graph, inside = self.graph, self.graph.inside
        reached, walls = graph.room(sure[0], notes)
        done = set(reached)
        for vertex in [v for v in (*sure, *inside) if v not in reached and -inside[v] not in notes.why]:
            if vertex not in done:
                apart, around = graph.room(vertex, notes)
                done |= apart
                premises = [inside[sure[0]], *min(walls, around, key=len)]
                conclusions = [-inside[v] for v in sorted(apart, key=lambda v: inside[v] not in notes.why)]
                named = sure[0] if inside[vertex] in notes.why and len(reached) < len(apart) else vertex
                yield Inference(How.CUT_OFF, self.clues, premises, conclusions, named)

    def _ways_out(self, notes: Notes, sure: Sequence[Vertex]) -> Iterator[Inference]:
        """A piece that is not the whole takes what all its exits need."""
        inside, done = self.graph.inside, set[Vertex]()
        for vertex in sure:
            if vertex not in done:
                piece = self.graph.piece(vertex, notes)
                done.update(piece.vertices)
                if (needed := _needed(piece.exits)) and (far := set(sure).difference(piece.vertices)):
                    premises = [inside[vertex], inside[min(far)], *piece.walls]
                    yield Inference(How.WAY_OUT, self.clues, premises, needed, (vertex, False))


class NoRing:
    """No edge may join the two ends of a path: in a loop unless that is all of it, and among paths never."""

    def __init__(self, graph: Graph, clues: Sequence[int], is_a_loop: bool) -> None:
        self.clues, self.is_a_loop = clues, is_a_loop
        self.edges = [(a, b, edge) for a, steps in graph.steps.items() for b, edge, _ in steps if a < b]

    def infer(self, notes: Notes) -> Iterator[Inference]:
        why = notes.why
        notes.work += len(self.edges) // 8
        drawn = [each for each in self.edges if each[2] in why]
        # The vertices of one path share the lists of its vertices and its edges.
        path: dict[Vertex, tuple[list[Vertex], list[Literal]]] = {}
        closing = []
        for a, b, edge in drawn:
            one, other = sorted([path.setdefault(end, ([end], [])) for end in (a, b)], key=lambda each: len(each[0]))
            if one is other:
                closing.append((a, b, edge))
                continue
            other[0].extend(one[0])
            other[1].extend([*one[1], edge])
            path.update(dict.fromkeys(one[0], other))
        closing += [each for each in self.edges if each[0] in path and path[each[0]] is path.get(each[1])]
        for a, _, edge in closing:
            vertices, lines = path[a]
            if -edge in why or edge in lines:
                continue
            elsewhere = next(([line] for end, _, line in drawn if path[end][0] is not vertices), [])
            if elsewhere or not self.is_a_loop:
                premises = [*lines, *elsewhere] if self.is_a_loop else list(lines)
                yield Inference(How.EARLY_LOOP, self.clues, premises, (-edge,), self.is_a_loop)


class Size(NamedTuple):
    """A clue which says that, if the condition holds, a region has from `low` to `high` vertices."""

    clue: int
    condition: Literal
    low: float
    high: float


class Region:
    """What hangs together with a source. `members` are helpers, which only exist if a clue asks who is in it."""

    def __init__(self, graph: Graph, source: Vertex) -> None:
        self.graph, self.source = graph, source
        self.clues: Sequence[int] = ()
        self.members: dict[Vertex, Literal] = {}
        self.sizes: list[Size] = []

    def infer(self, notes: Notes) -> Iterator[Inference]:
        """What follows from the sizes that are known to apply, and from the vertices that are known to be members."""
        sizes = [size for size in self.sizes if size.condition in notes.why and notes.counts([size.clue])]
        clues, given = [size.clue for size in sizes], [size.condition for size in sizes]
        low, high = max([0, *(size.low for size in sizes)]), min([inf, *(size.high for size in sizes)])
        start = self.graph.inside[self.source]
        if start not in notes.why:
            yield from [Inference(How.CLUE, clues, given, (start,))] if low > 0 else []
        elif sizes or self.members:
            for inference in self._grown(notes, low, high):
                yield inference._replace(clues=clues, premises=[*given, *inference.premises])

    def _grown(self, notes: Notes, low: float, high: float) -> Iterator[Inference]:
        """What follows once the source is inside: by being full, by how far it can reach, and by its ways out."""
        why, source, members = notes.why, self.source, self.members
        piece = self.graph.piece(source, notes)
        sure = {*piece.vertices, *(vertex for vertex, member in members.items() if member in why)}
        counted = [*piece.links, *(members[vertex] for vertex in sorted(sure.difference(piece.vertices)))]
        if len(sure) > high:
            yield Inference(How.FULL, (), counted, (CONTRADICTION,), source)
            return
        if len(piece.vertices) == high:
            shut = [-literals[0] for _, literals in piece.exits if len(literals) == 1]
            yield Inference(How.FULL, (), counted, shut, source)
        reached, walls = self._reach(notes, sure, high - len(sure))
        yield from self._confined(notes, reached, [*counted, *walls], low)
        if len(piece.vertices) < max(low, len(sure)):
            yield self._way_out(notes, piece, counted)

    def _confined(
        self, notes: Notes, reached: Collection[Vertex], premises: Sequence[Literal], low: float
    ) -> Iterator[Inference]:
        """No vertex beyond its reach is a member. If it only just has room, all within its reach are inside."""
        why, members = notes.why, self.members
        notes.work += 2 * len(reached)
        if not notes.depth:
            own = [*(members[vertex] for vertex in reached if members), *(size.condition for size in self.sizes)]
            notes.interests[self] = self.graph.variables(reached).union(map(abs, own))
        if far := [-member for vertex, member in members.items() if vertex not in reached and -member not in why]:
            yield Inference(How.OUT_OF_REACH, (), premises, far, self.source)
        if len(reached) <= low:
            inside = [self.graph.inside[vertex] for vertex in reached] if len(reached) == low else [CONTRADICTION]
            yield Inference(How.NO_ROOM, (), premises, inside, self.source)

    def _way_out(self, notes: Notes, piece: Piece, counted: Sequence[Literal]) -> Inference:
        """A piece that must grow takes what all its exits need, apart from those that lead to no member."""
        why, members = notes.why, self.members
        barred = [-members[vertex] for vertex, _ in piece.exits if members and -members[vertex] in why]
        exits = [each for each in piece.exits if not (members and -members[each[0]] in why)]
        return Inference(How.WAY_OUT, (), [*counted, *piece.walls, *barred], _needed(exits), (self.source, True))

    def _reach(self, notes: Notes, sure: Collection[Vertex], spare: float) -> tuple[dict[Vertex, int], list[Literal]]:
        """Each vertex that it could get to, with how many it must take in on the way."""
        why, costs, pending, walls = notes.why, {self.source: 0}, deque([self.source]), []
        while pending:
            vertex = pending.popleft()
            for other, edge, there in self.graph.steps[vertex]:
                cost = costs[vertex] if other in sure else costs[vertex] + 1
                if cost > spare or cost >= costs.get(other, inf):
                    continue
                if wall := next((-x for x in (edge, there, self.members.get(other, TRUE)) if -x in why), 0):
                    walls.append(wall)
                else:
                    costs[other] = cost
                    pending.append(other)
        return costs, walls
