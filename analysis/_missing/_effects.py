"""One level of random effects in the joint imputation model: clusters, or the cells in them."""

from dataclasses import dataclass

import numpy as np

from analysis._common import Array
from analysis._missing._draws import draw_covariance, normal_draw
from analysis._missing._table import CHAINS
from analysis._trial import cluster_starts

PRIOR_SCALE = 0.1


@dataclass(frozen=True)
class Evidence:
    """What the data say of each group's effect u: log L = u'(pull - link·B) - u'·own·u/2."""

    own: Array
    """(chains, groups, k, k)"""
    link: Array
    """(chains, groups, k, coefficients)"""
    pull: Array
    """(chains, groups, k)"""


class Level:
    def __init__(self, informative: Array, size: int, parents: Array | None) -> None:
        """`informative` are the groups with any observed value, and `parents` their clusters."""
        self._informative, self._parents = informative, parents
        # The chains start far apart, so that R-hat can tell whether they have met.
        self.covariance = np.geomspace(0.01, 1, CHAINS)[:, None, None] * np.eye(size)

    def integrate(self, evidence: Evidence) -> tuple[Array, Array]:
        """What B's information and linear term lose: Σ link'·P·link and Σ link'·P·pull.

        P = (Ψ⁻¹ + own)⁻¹ is the effect's posterior covariance.
        """
        self._evidence = evidence
        self._posterior = np.linalg.inv(np.linalg.inv(self.covariance)[:, None] + evidence.own)
        stacked = (CHAINS, evidence.pull[0].size, -1)
        weighted = (self._posterior @ evidence.link).reshape(stacked).swapaxes(1, 2)
        linear = weighted @ evidence.pull.reshape(stacked)
        return weighted @ evidence.link.reshape(stacked), linear[..., 0]

    def passed_up(self) -> Evidence:
        """What is left for the clusters' effects: each term times I - own·P, summed by cluster."""
        evidence = self._evidence
        if self._parents is None:
            return evidence
        starts = cluster_starts(self._parents)
        kept = np.eye(evidence.own.shape[-1]) - evidence.own @ self._posterior
        own, link, pull = (
            np.add.reduceat(kept @ term, starts, axis=1)
            for term in (evidence.own, evidence.link, evidence.pull[..., None])
        )
        return Evidence(own, link, pull[..., 0])

    def draw(self, coefficients: Array, above: Array | None, random: np.random.Generator) -> Array:
        """The effects given B and those above, then Ψ. Returns their sum, (chains, groups, k)."""
        evidence = self._evidence
        left = evidence.pull[..., None] - evidence.link @ coefficients.reshape(CHAINS, 1, -1, 1)
        if above is not None:
            above = above[:, self._parents]
            left -= evidence.own @ above[..., None]
        noise = np.linalg.cholesky(self._posterior) @ random.standard_normal(left.shape)
        effects = self._rescaled((self._posterior @ left + noise)[..., 0], left[..., 0], random)
        informative = effects.swapaxes(1, 2)[..., self._informative]
        self.covariance = draw_covariance(informative, PRIOR_SCALE, random)
        return effects if above is None else np.asarray(effects + above)

    def _rescaled(self, effects: Array, linear: Array, random: np.random.Generator) -> Array:
        """Stretch each target's effects together with their SD (Liu and Wu's expansion, 1999).

        Drawn only in turn, small effects and their variance hold each other in place. The stretch
        is proposed from the likelihood, in which it is a regression, and accepted by the prior.
        """
        size = effects.shape[-1]
        precision = (self._evidence.own * effects[..., :, None] * effects[..., None, :]).sum(1)
        stretch = np.add(*normal_draw(precision, (effects * linear).sum(1), random))
        pull = PRIOR_SCALE * np.einsum("caa->ca", np.linalg.inv(self.covariance))
        gain = -(size + 1) * np.log(np.abs(stretch)) - pull * (stretch**-2 - 1) / 2
        accepted = gain.sum(1, keepdims=True) > -random.exponential(size=(CHAINS, 1))
        return np.asarray(effects * np.where(accepted, stretch, 1)[:, None])
