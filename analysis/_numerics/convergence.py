"""Convergence of Markov chains. Draws are (chains, iterations, quantities)."""

import numpy as np

from analysis._common import Array

RHAT_LIMIT = 1.05


def _halves(draws: Array) -> tuple[Array, Array, Array]:
    length = draws.shape[1] // 2
    halves = np.concatenate([draws[:, :length], draws[:, -length:]])
    within = halves.var(1, ddof=1).mean(0) + 1e-24
    return halves, within, within * (length - 1) / length + halves.mean(1).var(0, ddof=1)


def split_rhat(draws: Array) -> Array:
    """√(((n - 1)/n·W + B/n)/W) over half-chains (Gelman et al., Bayesian Data Analysis)."""
    _, within, total = _halves(draws)
    return np.asarray(np.maximum(np.sqrt(total / within), 1.0))


def effective_size(draws: Array) -> Array:
    """Effective sample size, summing autocorrelations in pairs while they stay positive."""
    halves, within, total = _halves(draws)
    chains, length = halves.shape[:2]
    spectrum = np.fft.rfft(halves - halves.mean(1, keepdims=True), 2 * length, axis=1)
    autocovariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=1)[:, : length // 2 * 2].mean(0)
    rho = 1 - (within - autocovariance / length) / total
    pairs = rho[0::2] + rho[1::2]
    time = 2 * (pairs * np.cumprod(pairs > 0, axis=0)).sum(0) - 1
    return np.asarray(chains * length / np.maximum(time, 1))
