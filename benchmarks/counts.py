"""Counts from a combinatorics class, each with its published answer."""

COUNTS = [
    ("6 of 49", "pred p(1..49)\ncount(p) = 6", 13_983_816),
    ("Ten dice that sum to 35", "var d(1..10): 1..6\nsum(d) = 35", 4_395_456),
    (
        "Domino tilings, 8 by 8",
        "grid 8, 8\npred domino(edges(cells))\nforall c in cells: count(domino(c, d) for d in neighbours(c)) = 1",
        12_988_816,
    ),
    (
        "Non-attacking kings, 8 by 8",
        "grid 8, 8\npred king(cells)\nforall c in cells, d in around(c): not (king(c) and king(d))",
        1_355_115_601,
    ),
    (
        "3-colourings of a 7 by 7 grid",
        "grid 7, 7\nvar colour(cells): 1..3\nforall (a, b) in edges(cells): colour(a) != colour(b)",
        41_869_995_708,
    ),
    ("Derangements of 12", "var x(1..12): 1..12\ndistinct(x)\nforall i in 1..12: x(i) != i", 176_214_841),
    (
        "Latin squares of order 5",
        "grid 5, 5\nvar x(cells): 1..5\nforall row in rows: distinct(x(c) for c in row)\n"
        "forall column in columns: distinct(x(c) for c in column)",
        161_280,
    ),
]
