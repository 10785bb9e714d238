"""One level of random effects in the joint imputation model: clusters, or the cells in them."""

from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._data.trial import cluster_starts
from analysis._missing.sampler.draws import draw_covariance, normal_draw
from analysis._missing.sampler.table import CHAINS

_PRIOR_SCALE = 0.01
"""The prior all but rules out an ICC below a quarter of this, and real ICCs are often 0.01."""


@dataclass(frozen=True)
class EffectLikelihood:
    """What the data say of each group's effect u: log L = u'(pull - link·B) - u'·precision·u/2."""

    precision: Array
    """(chains, groups, k, k)"""
    link: Array
    """(chains, groups, k, coefficients)"""
    pull: Array
    """(chains, groups, k)"""


class Level:
    def __init__(
        self, informative: Array, size: int, parents: Array | None, absent: bool = False
    ) -> None:
        """`informative` are the groups with any observed value, and `parents` their clusters."""
        self._informative, self._parents = informative, parents
        # The chains start far apart, so that R-hat can tell whether they have met.
        self.covariance = np.geomspace(0.01, 1, CHAINS)[:, None, None] * np.eye(size)
        self._absent = absent
        if absent:
            self.covariance *= 1e-10

    def integrate(self, evidence: EffectLikelihood) -> tuple[Array, Array]:
        """What B's information and linear term lose: Σ link'·P·link and Σ link'·P·pull.

        P = (Ψ⁻¹ + precision)⁻¹ is the effect's posterior covariance.
        """
        self._evidence = evidence
        self._posterior = np.linalg.inv(
            np.linalg.inv(self.covariance)[:, None] + evidence.precision
        )
        stacked = (CHAINS, evidence.pull[0].size, -1)
        weighted = (self._posterior @ evidence.link).reshape(stacked).swapaxes(1, 2)
        linear = weighted @ evidence.pull.reshape(stacked)
        return weighted @ evidence.link.reshape(stacked), linear[..., 0]

    def passed_up(self) -> EffectLikelihood:
        """What is left for the clusters' effects: each term times I - own·P, summed by cluster."""
        evidence = self._evidence
        if self._parents is None:
            return evidence
        starts = cluster_starts(self._parents)
        kept = np.eye(evidence.precision.shape[-1]) - evidence.precision @ self._posterior
        precision, link, pull = (
            np.add.reduceat(kept @ term, starts, axis=1)
            for term in (evidence.precision, evidence.link, evidence.pull[..., None])
        )
        return EffectLikelihood(precision, link, pull[..., 0])

    def draw(self, coefficients: Array, above: Array | None, random: np.random.Generator) -> Array:
        """The effects given B and those above, then Ψ. Returns their sum, (chains, groups, k)."""
        evidence = self._evidence
        left = evidence.pull[..., None] - evidence.link @ coefficients.reshape(CHAINS, 1, -1, 1)
        if above is not None:
            above = above[:, self._parents]
            left -= evidence.precision @ above[..., None]
            if self._absent:
                return np.asarray(above)
        noise = np.linalg.cholesky(self._posterior) @ random.standard_normal(left.shape)
        effects = self._rescaled((self._posterior @ left + noise)[..., 0], left[..., 0], random)
        informative = effects.swapaxes(1, 2)[..., self._informative]
        self.covariance = draw_covariance(informative, _PRIOR_SCALE, random)
        return effects if above is None else np.asarray(effects + above)

    def _rescaled(self, effects: Array, linear: Array, random: np.random.Generator) -> Array:
        """Stretch each target's effects together with their SD (Liu and Wu's expansion, 1999).

        Drawn only in turn, small effects and their variance hold each other in place. The stretch
        is proposed from the likelihood, in which it is a regression, and accepted by the prior.
        """
        size = effects.shape[-1]
        precision = (self._evidence.precision * effects[..., :, None] * effects[..., None, :]).sum(
            1
        )
        slope = (effects * linear).sum(1)
        pull = _PRIOR_SCALE * np.einsum("caa->ca", np.linalg.inv(self.covariance))

        def log_prior(stretch: Array) -> Array:
            return np.asarray(-(size + 1) * np.log(np.abs(stretch)) - pull * stretch**-2 / 2)

        proposed = np.add(*normal_draw(precision, slope, random))
        gain = (log_prior(proposed) + pull / 2).sum(1, keepdims=True)
        stretch = np.where(gain > -random.exponential(size=(CHAINS, 1)), proposed, 1)
        # With many targets that is seldom accepted, so each is then tried alone.
        spread = np.einsum("caa->ca", precision) ** -0.5
        noise = spread * random.standard_normal(stretch.shape)
        needed = -random.exponential(size=stretch.shape)
        for target in range(size):
            rest = slope - (precision @ stretch[..., None])[..., 0]
            proposed = stretch + rest * spread**2 + noise
            accepted = (log_prior(proposed) - log_prior(stretch) > needed)[:, target]
            stretch[accepted, target] = proposed[accepted, target]
        return np.asarray(effects * stretch[:, None])
