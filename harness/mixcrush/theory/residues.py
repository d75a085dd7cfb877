"""Powers and compositions of polynomials modulo a fixed one."""

from math import isqrt, log2
from typing import Any

from flint import nmod_poly

from mixcrush.theory._native import ffi, lib
from mixcrush.theory.matrix import P

# This only decides what a time budget has room for.
SECONDS_PER_BUTTERFLY = 5.5e-9


def product_seconds(degree: int) -> float:
    """Roughly, for one product mod a polynomial of this degree."""
    size = 1 << (degree - 1).bit_length()
    return 2.5 * size * log2(size) * SECONDS_PER_BUTTERFLY


def composition_seconds(degree: int) -> float:
    return 3 * isqrt(degree) * product_seconds(degree)


class Residues:
    """GF(p)[x] mod a monic polynomial, by FLINT."""

    def __init__(self, modulus: nmod_poly) -> None:
        self.modulus = modulus
        self.x = nmod_poly([0, 1], modulus.modulus())

    def compose(self, outer: nmod_poly, inner: nmod_poly) -> nmod_poly:
        return outer.compose_mod(inner, self.modulus)

    def power(self, base: nmod_poly, exponent: int) -> nmod_poly:
        return self.continue_power(base**0, base, f"{exponent:b}")

    def continue_power(self, value: nmod_poly, base: nmod_poly, bits: str) -> nmod_poly:
        """From base^e to the power whose exponent is e followed by these binary digits."""
        shifted = value.pow_mod(1 << len(bits), self.modulus)
        return shifted * base.pow_mod(int(bits, 2), self.modulus) % self.modulus


class MersenneResidues(Residues):
    """The same for p = 2^61 − 1, by residues.c."""

    def __init__(self, modulus: nmod_poly) -> None:
        super().__init__(modulus)
        self._degree = degree = modulus.degree()
        reciprocal = self.x.left_shift(2 * degree - 2) // modulus
        ring = lib.ring_create(self._array(modulus), self._array(reciprocal), degree)
        if not ring:
            raise MemoryError
        self._ring = ffi.gc(ring, lib.ring_destroy)

    def _array(self, polynomial: nmod_poly) -> Any:
        array = ffi.new("uint64_t[]", self._degree + 1)
        array[0 : len(polynomial)] = [int(term) for term in polynomial.coeffs()]
        return array

    def compose(self, outer: nmod_poly, inner: nmod_poly) -> nmod_poly:
        value = ffi.new("uint64_t[]", self._degree)
        if not lib.ring_compose(self._ring, value, self._array(outer), self._array(inner)):
            raise MemoryError
        return nmod_poly(list(value), P)

    def continue_power(self, value: nmod_poly, base: nmod_poly, bits: str) -> nmod_poly:
        result = self._array(value)
        lib.ring_power(self._ring, result, self._array(base), bits.encode())
        return nmod_poly(list(result), P)


def residues(modulus: nmod_poly) -> Residues:
    return MersenneResidues(modulus) if modulus.modulus() == P else Residues(modulus)
