"""Least squares on many subsets of one epoch's satellites at once."""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from gnss_icd.datatypes import Vector
from gnss_icd.navigation.systems import Satellite
from gnss_icd.reception.pvt.error_model import ErrorModel


class Subsets:
    """Each attribute has a leading axis with one entry for each set that is left out."""

    def __init__(
        self,
        design: Vector,
        errors: ErrorModel,
        satellites: Sequence[Satellite],
        left_out: Sequence[Collection[Satellite]],
    ) -> None:
        """`satellites` names the satellite of each row of `design`."""
        kept = np.array([[each not in own for each in satellites] for own in left_out], float)
        covariance = errors.loadings_m @ errors.loadings_m.T
        self._covariances = covariance * kept[:, :, None] * kept[:, None, :]
        self._covariances += np.eye(len(satellites)) * (1 - kept)[:, :, None]
        self._kept, self._designs = kept, design * kept[:, :, None]
        weighted = np.linalg.solve(self._covariances, self._designs).transpose(0, 2, 1)
        # The pseudo-inverse, which leaves out what a subset does not determine.
        values, vectors = np.linalg.eigh(weighted @ self._designs)
        values[values <= 1e-11 * values[:, -1:]] = np.inf
        self._gains = (vectors / values[:, None]) @ vectors.transpose(0, 2, 1) @ weighted
        misses = self._gains[:, :3] @ self._designs - np.eye(3, design.shape[1])

        self.gains: Vector = self._gains[:, :3]
        """From the ranges to the Earth-fixed position."""
        self.solvable = np.abs(misses).max(axis=(1, 2)) < 1e-3
        self._values = values

    @property
    def degrees_of_freedom(self) -> NDArray[np.int_]:
        """A clock that has lost all its satellites is no longer an unknown."""
        unknowns = np.isfinite(self._values).sum(axis=1)
        return np.asarray(self._kept.sum(axis=1) - unknowns, int)

    def chi_squares(self, excess_m: Vector) -> Vector:
        """The weighted sum of the squared residuals."""
        values = (self._kept * excess_m)[:, :, None]
        residuals = values - self._designs @ (self._gains @ values)
        sums: Vector = np.sum(residuals * np.linalg.solve(self._covariances, residuals), (1, 2))
        return sums
