"""Short integer relations among the outputs of two successive emitted vectors.

The integer vectors h with Σ hⱼ·y[lagⱼ] ≡ 0 mod p for every state form a lattice. Each one confines
the tuples y/p to parallel hyperplanes 1/|h| apart. FLINT's LLL finds the short ones.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import e, gcd, hypot, pi, sqrt

from flint import fmpz_mat, nmod_mat

from mixcrush.theory.matrix import Matrix, P

#: The most coordinates that a window takes from each vector.
MAX_WINDOW_WIDTH = 48
#: From this coordinate on, all rows of the matrix are alike.
FIRST_INNER = 3


@dataclass(frozen=True)
class Window:
    """The same `width` outputs, from `start` on, of two successive vectors of `emitted` outputs."""

    emitted: int
    start: int
    width: int

    @classmethod
    def of(
        cls, N: int, first: int, skip: int, *, inner: bool = False, width: int | None = None
    ) -> "Window":
        """At the head of the vector, or past the coordinates that are special.

        A step is undone by two differences, so a relation spans 2·skip + 3 coordinates.
        """
        emitted = N - first
        start = max(0, min(FIRST_INNER - first, emitted - 1)) if inner else 0
        width = width or 2 * skip + (6 if inner else 16)
        return cls(emitted, start, min(width, emitted - start, MAX_WINDOW_WIDTH))

    @property
    def lags(self) -> list[int]:
        """Counted from the first output of a vector."""
        return [k * self.emitted + self.start + j for k in (0, 1) for j in range(self.width)]

    def __str__(self) -> str:
        ends = (self.lags[0], self.lags[self.width - 1], self.lags[self.width], self.lags[-1])
        return "outputs {}–{} and {}–{}".format(*ends)


@dataclass(frozen=True)
class Relation:
    """Σ coefficients[j]·y[k + lags[j]] ≡ 0 mod p, wherever output k begins a vector."""

    lags: tuple[int, ...]
    coefficients: tuple[int, ...]

    @property
    def length(self) -> float:
        return hypot(*self.coefficients)

    @property
    def spacing(self) -> float:
        """The distance between neighbouring hyperplanes, in the unit cube."""
        return 1 / self.length

    @property
    def hyperplanes(self) -> int:
        """At most this many of them meet the cube."""
        return sum(map(abs, self.coefficients))

    def __str__(self) -> str:
        text = " ".join(
            f"{'−' if h < 0 else '+'} {f'{abs(h)}·' if abs(h) != 1 else ''}y[{lag}]"
            for lag, h in zip(self.lags, self.coefficients, strict=True)
        )
        return text.removeprefix("+ ") + " ≡ 0"


def three_vector_relation(N: int, first: int, skip: int) -> Relation | None:
    """It holds for every s, m and b, since x'₁ − x₁ is the sum of x, whose x₀ is not emitted."""
    if (first, skip) != (1, 0):
        return None
    return Relation((0, *range(N - 1, 2 * N - 1)), (1, -3, *[-1] * (N - 2), 1))


def _forms(matrix: Matrix, first: int, skip: int, window: Window, p: int) -> nmod_mat | None:
    """Each output of the window as a linear form. None where they are plainly independent.

    The head of the next vector depends only on this head and on the sum of the tail. So for a large
    N the tail is one new unknown a step, and a window far down is like one nearer the head.
    """
    steps, start = skip + 1, first + window.start
    if matrix.N <= 4 * MAX_WINDOW_WIDTH:
        size, unknowns = matrix.N, matrix.N
    elif steps >= window.width:
        return None
    else:
        start = min(start, 2 * steps + FIRST_INNER)
        size = start + window.width
        unknowns = size + steps
    head = nmod_mat([[matrix.entry(i, j) % p for j in range(size)] for i in range(size)], p)
    before = nmod_mat([[int(i == j) for j in range(unknowns)] for i in range(size)], p)
    after = head**steps if unknowns == size else before
    for tail in range(size, unknowns):
        after = head * after + nmod_mat([[int(j == tail) for j in range(unknowns)]] * size, p)
    rows = slice(start, start + window.width)
    return nmod_mat(before.tolist()[rows] + after.tolist()[rows], p)


def _dual_basis(forms: nmod_mat) -> fmpz_mat:
    """A basis of all the relations among the forms."""
    echelon, rank = forms.transpose().rref()
    rows = [[int(entry) for entry in row] for row in echelon.tolist()[:rank]]
    pivots, size = [next(j for j, entry in enumerate(row) if entry) for row in rows], forms.nrows()
    basis = [[forms.modulus() * (j == pivot) for j in range(size)] for pivot in pivots]
    for free in (j for j in range(size) if j not in pivots):
        entries = {pivot: -row[free] for pivot, row in zip(pivots, rows, strict=True)} | {free: 1}
        basis.append([entries.get(j, 0) for j in range(size)])
    return fmpz_mat(basis)


def _reduced(forms: nmod_mat, form_lags: list[int]) -> tuple[Relation, ...]:
    relations = []
    for row in _dual_basis(forms).lll().tolist():
        terms = [(lag, int(h)) for lag, h in zip(form_lags, row, strict=True) if h]
        lags, coefficients = zip(*terms, strict=True)
        if gcd(*coefficients) % forms.modulus():
            sign = 1 if coefficients[0] > 0 else -1
            relations.append(Relation(lags, tuple(sign * h for h in coefficients)))
    return tuple(sorted(relations, key=lambda each: (each.length, each.lags)))


@dataclass(frozen=True)
class Lattice:
    window: Window
    #: A reduced basis, shortest first, without the relations that only say p ≡ 0.
    relations: tuple[Relation, ...]
    #: What a random matrix of this size would have for its shortest, by Gauss's heuristic.
    #: None where it would have no relation at all in this window.
    generic_length: float | None

    @property
    def shortest(self) -> Relation | None:
        return self.relations[0] if self.relations else None


@lru_cache(maxsize=128)
def reduce_lattice(matrix: Matrix, first: int, skip: int, window: Window, p: int = P) -> Lattice:
    """The relations in a window, for a generator that emits from `first` and discards `skip`."""
    forms, size = _forms(matrix, first, skip, window, p), 2 * window.width
    if forms is None:
        return Lattice(window, (), None)
    relations = _reduced(forms, window.lags)
    if size <= matrix.N:
        return Lattice(window, relations, None)
    unit = sqrt(size / (2 * pi * e)) * (pi * size) ** (0.5 / size)
    return Lattice(window, relations, unit * p ** (matrix.N / size))


def consecutive_relations(
    matrix: Matrix, first: int, skip: int, count: int
) -> tuple[Relation, ...]:
    """Among the `count` outputs from the start of a vector, however many vectors they span.

    Unlike two vectors, this window is the same for every N. It works on the dense matrix.
    """
    indices = range(matrix.N)
    step = nmod_mat([[matrix.entry(i, j) % P for j in indices] for i in indices], P) ** (skip + 1)
    vectors = range(-(-count // (matrix.N - first)))
    forms = [form for k in vectors for form in (step**k).tolist()[first:]]
    return _reduced(nmod_mat(forms[:count], P), list(range(count)))
