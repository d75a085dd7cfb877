"""The paper's figures, from computed eigenvalues."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from mixcrush.report.charts import canvas
from mixcrush.report.charts.canvas import AMBER, BLUE, INK
from mixcrush.theory.asymptotics import limiting_radius
from mixcrush.theory.rows import ROWS
from mixcrush.theory.spectrum import spectrum

Complex = NDArray[np.complex128]
MATRICES = {row.name: row.matrix for row in ROWS}
#: Short of ±π, where the limiting curve of A itself goes to infinity.
ANGLES = np.linspace(-0.98 * np.pi, 0.98 * np.pi, 241, dtype=np.float64)
#: How far from the origin the figure of A's small eigenvalues reaches.
NEAR = 4


def eigenvalue_logs(name: str) -> Complex:
    """ln λ for one of the paper's rows, by increasing modulus."""
    found = spectrum(MATRICES[name])
    assert found  # without a limit on time there is always one
    return found.logs


def _plane(values: Complex, unit: str = "") -> Axes:
    axes = canvas.new_axes(height=320, left=56, top=26)
    axes.plot(
        values.real, values.imag, "o", color=BLUE, markersize=2, label="eigenvalues", zorder=3
    )
    axes.set(xlabel=f"real part{unit}", ylabel=f"imaginary part{unit}")
    axes.set_aspect("equal", adjustable="datalim")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    return axes


def two_parameter(inverse: bool) -> Axes:
    sign = -1 if inverse else 1
    values = np.exp(sign * eigenvalue_logs("mixmax256"))
    curve = limiting_radius(ANGLES) ** -sign * np.exp(1j * ANGLES)
    axes = _plane(values[abs(values) <= NEAR * (1 + inverse)])
    curve, circle = curve[abs(curve) <= NEAR], np.exp(2j * np.pi * np.linspace(0, 1, 97))
    axes.plot(curve.real, curve.imag, color=AMBER, linewidth=0.8, label="limiting curve")
    axes.plot(circle.real, circle.imag, "--", color=INK, linewidth=0.8, label="unit circle")
    axes.legend(loc="lower right", bbox_to_anchor=(1.04, 0.99), ncols=3, columnspacing=0.8)
    return axes


def leaf(name: str) -> Axes:
    return _plane(
        np.exp(eigenvalue_logs(name) - np.log(float(MATRICES[name].m))), ", in units of m"
    )


def inverse_leaf(name: str) -> Axes:
    """Without the inverse of the least eigenvalue, which is far outside any figure."""
    logs = np.log(float(MATRICES[name].m)) - eigenvalue_logs(name)[1:]
    axes = _plane(np.exp(logs), ", in units of 1/m")
    axes.set_aspect("auto")
    return axes
