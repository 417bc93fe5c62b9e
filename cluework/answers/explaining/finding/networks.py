"""Finds the graphs in the clues, and gives each its literals and its propagators."""

from collections.abc import Iterator, Sequence

from cluework.answers.explaining.finding.arithmetic import DIFFERENCES
from cluework.answers.explaining.finding.graphs import Graph, NoRing, OnePiece, Region, Size, Vertex
from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.ledger import Ledger, Source
from cluework.answers.explaining.finding.notes import Propagator
from cluework.dsl.puzzle.domains import BOOL, TRUTH, as_number
from cluework.dsl.puzzle.tree import Family
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.instances import Instance
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.logic.clauses import FALSE, TRUE, Literal, without_constants

_MOST_MEMBERS = 50_000


class Networks:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.theory = ledger, ledger.theory
        self.has_regions = False
        self._graphs: dict[object, Graph | None] = {}
        self._shapes: list[tuple[nodes.Region, Graph, int]] = []
        self._regions: dict[tuple[Graph, Vertex], Region] = {}
        self._atoms: dict[Literal, Atom] = {}

    def takes(self, formula: Formula, clue: int) -> bool:
        """Takes in a formula that is a shape or compares the size of a region, and gives whether it did."""
        if isinstance(formula, nodes.Region) and (graph := self._graph(formula)):
            self._shapes.append((formula, graph, clue))
            return True
        if not isinstance(formula, nodes.Compare) or formula.operator not in DIFFERENCES:
            return False
        size, other, operator = formula.left, formula.right, formula.operator
        if isinstance(other, nodes.RegionSize):
            size, other, operator = other, size, nodes.MIRRORED[operator]
        if not isinstance(size, nodes.RegionSize) or not (graph := self._graph(size.graph)):
            return False
        numbers = self.theory.values[other] if isinstance(other, Unknown) else {}
        (low, high), region = DIFFERENCES[operator], self._region(graph, size.source)
        for number, literal in [(other, TRUE)] if isinstance(other, int) else numbers.items():
            region.sizes.append(Size(clue, literal, as_number(number) + low, as_number(number) + high))
        return True

    def member(self, node: nodes.Reaches) -> Atom | None:
        """A helper which says that a vertex is in a region. None for arcs or a wide unknown, or past a limit."""
        graph = None if isinstance(node.graph, nodes.Digraph) else self._graph(node.graph)
        if graph is None:
            return None
        region = self._region(graph, node.source)
        if not region.members and len(self._atoms) < _MOST_MEMBERS:
            self._add_members(region)
        return self._atoms.get(region.members.get(node.target, 0))

    def propagators(self, instances: Sequence[Instance]) -> Iterator[tuple[Propagator, set[Literal]]]:
        """A propagator for each shape and each region, with the variables that it watches."""
        for shape, graph, clue in self._shapes:
            variables = graph.variables(graph.inside)
            if not isinstance(shape, nodes.Forest):
                yield OnePiece(graph, (clue,)), variables
            if isinstance(shape, nodes.Forest | nodes.Loop):
                # That no path branches is said by the other instances of the clue.
                whole = [at for at, each in enumerate(instances) if each.origin is instances[clue].origin]
                yield NoRing(graph, (clue, *whole), isinstance(shape, nodes.Loop)), variables
        for region in self._regions.values():
            own = [*region.members.values(), *(size.condition for size in region.sizes)]
            yield region, region.graph.variables(region.graph.inside) | {abs(literal) for literal in own}

    def _region(self, graph: Graph, source: Vertex) -> Region:
        return self._regions.setdefault((graph, source), Region(graph, source))

    def _helper(self) -> Atom:
        """An atom that is no fact, so nothing is ever said of it."""
        literal = self.theory.circuit.fresh()
        atom = self._atoms[literal] = Atom(Family("", self.theory.circuit.blame, (), BOOL, TRUTH), ())  # type: ignore[arg-type]
        self.theory.values[atom] = {False: -literal, True: literal}
        return atom

    def _add_members(self, region: Region) -> None:
        graph = region.graph
        members = region.members = {vertex: self.theory.values[self._helper()][True] for vertex in graph.inside}
        clauses, joins = [[-graph.inside[region.source], members[region.source]]], []
        for vertex, member in members.items():
            clauses += [[-member, graph.inside[vertex]], [-member, graph.inside[region.source]]]
            joins += [[-member, -edge, -there, members[other]] for other, edge, there in graph.steps[vertex]]
        for some, source in ((clauses, Source(How.CLUE)), (joins, Source(How.JOINING, (), region.source))):
            for clause in without_constants(some):
                self.ledger.add_clause(clause, source)

    def _graph(self, node: nodes.Region) -> Graph | None:
        """The graph of a region, or None if it has a wide unknown. Two clues that speak of one graph share it."""
        if node not in self._graphs:
            formulas = [*node.inside.values(), *(holds for _, _, holds in node.edges)]
            if any(u in self.theory.wide for formula in formulas for u in walk.unknowns_in(formula) or ()):
                return None
            inside = {vertex: self._literal(formula) for vertex, formula in node.inside.items()}
            edges = tuple([(a, b, self._literal(holds)) for a, b, holds in node.edges])
            self._graphs[node] = self._graphs.setdefault((tuple(inside.items()), edges), Graph(inside, edges))
        return self._graphs[node]

    def _literal(self, formula: Formula) -> Literal:
        if isinstance(formula, bool):
            return TRUE if formula else FALSE
        if isinstance(formula, nodes.Not):
            return -self._literal(formula.operand)
        if not isinstance(formula, Atom):
            name, unknowns = self._helper(), walk.unknowns_in(formula) or []
            for clause in self.theory.clauses(nodes.Gate("<->", [name, formula]), [name, *unknowns]):
                self.ledger.add_clause(clause, Source(How.CLUE))
            formula = name
        return self.theory.values[formula][True]
