"""The paper's figures, from computed eigenvalues."""

import numpy as np
from numpy.typing import NDArray

from mixcrush.report.charts.axes import linear
from mixcrush.report.charts.canvas import Plot, Point
from mixcrush.theory.asymptotics import limiting_radius
from mixcrush.theory.rows import ROWS
from mixcrush.theory.spectrum import spectrum

Complex = NDArray[np.complex128]
MATRICES = {row.name: row.matrix for row in ROWS}
#: Short of ±π, where the limiting curve of A itself goes to infinity.
ANGLES = np.linspace(-0.98 * np.pi, 0.98 * np.pi, 241, dtype=np.float64)
UNIT_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 97))
#: How far from the origin the figure of A's small eigenvalues reaches.
NEAR = 4
#: It makes the area inside the axes a square.
SQUARE_HEIGHT = 334


def eigenvalue_logs(name: str) -> Complex:
    """ln λ for one of the paper's rows, by increasing modulus."""
    found = spectrum(MATRICES[name])
    assert found  # without a limit on time there is always one
    return found.logs


def _points(values: Complex) -> list[Point]:
    return [(value.real, value.imag) for value in values.tolist()]


def _plane(values: Complex, unit: str = "", *, same_scale: bool = True) -> Plot:
    """Axes that hold these values."""
    parts = {"real": values.real, "imaginary": values.imag}
    widest = max(np.ptp(part) for part in parts.values())
    axes = []
    for name, part in parts.items():
        middle = (part.max() + part.min()) / 2
        reach = 0.54 * (widest if same_scale else np.ptp(part))
        axes.append(linear(f"{name} part{unit}", middle - reach, middle + reach))
    return Plot(*axes, height=SQUARE_HEIGHT)


def near_origin(inverse: bool) -> tuple[Complex, Complex]:
    """The eigenvalues of A(256, −1) or of its inverse, and their limiting curve."""
    sign = -1 if inverse else 1
    values = np.exp(sign * eigenvalue_logs("mixmax256"))
    curve = limiting_radius(ANGLES) ** -sign * np.exp(1j * ANGLES)
    return values[abs(values) <= NEAR * (1 + inverse)], curve[abs(curve) <= NEAR]


def two_parameter(inverse: bool) -> Plot:
    values, curve = near_origin(inverse)
    plot = _plane(np.concatenate([values, curve, UNIT_CIRCLE]))
    plot.line(_points(curve), "amber", "limiting curve")
    plot.line(_points(UNIT_CIRCLE), "ink dashed", "unit circle")
    plot.scatter(_points(values), "dot", "blue", "eigenvalues")
    return plot


def leaf(name: str) -> Plot:
    values = np.exp(eigenvalue_logs(name) - np.log(float(MATRICES[name].m)))
    plot = _plane(values, ", in units of m")
    plot.scatter(_points(values), "dot", "blue", "eigenvalues")
    return plot


def inverse_leaf(name: str) -> Plot:
    """Without the inverse of the least eigenvalue, which is far outside any figure."""
    values = np.exp(np.log(float(MATRICES[name].m)) - eigenvalue_logs(name)[1:])
    plot = _plane(values, ", in units of 1/m", same_scale=False)
    plot.scatter(_points(values), "dot", "blue", "eigenvalues")
    return plot
