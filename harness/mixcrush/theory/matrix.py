"""The MIXMAX matrix A(N, s, m, b)."""

from dataclasses import dataclass

P = 2**61 - 1


@dataclass(frozen=True)
class Matrix:
    """The parameters as integers, not reduced mod p: the spectrum depends on their true size."""

    N: int
    s: int
    m: int
    b: int

    @classmethod
    def of(cls, N: int, s: int = 0, m: int = 1, b: int | None = None) -> "Matrix":
        """A member of the two-, three- or four-parameter family."""
        return cls(N, s, m, 2 - 2 * m if b is None else b)

    @property
    def c(self) -> int:
        """The band at distance d below the diagonal is d·m + c + 1. Three parameters: c = 1."""
        return 2 * self.m + self.b - 1

    def entry(self, row: int, column: int) -> int:
        if column == 0 or column > row:
            return 1
        if column == row:
            return 2
        return (row - column + 2) * self.m + self.b + (self.s if (row, column) == (2, 1) else 0)

    def reduced(self, p: int = P) -> tuple[int, int, int, int]:
        """N, s, m and b as far as the matrix mod p depends on them."""
        return self.N, self.s % p, self.m % p, self.b % p
