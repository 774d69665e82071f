"""Tuned numpy Fourier pricers on the grids of ../workloads.ts: seconds a price on one core, as JSON.

They share all work across strikes, and their sizes were chosen with hindsight to just reach 1e-6 of spot on
the central model. They check no error as they run.
"""
import json
import os
import time

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np

SPOT = 100.0


def heston_exponent(u, t, v0=0.04, kappa=1.5, theta=0.04, xi=0.5, rho=-0.7):
    b = kappa - 1j * rho * xi * u
    d = np.sqrt(b * b + xi * xi * (u * u + 1j * u))
    g, e = (b - d) / (b + d), np.exp(-d * t)
    return (v0 * (b - d) * (1 - e) / (1 - g * e) + kappa * theta * ((b - d) * t - 2 * np.log((1 - g * e) / (1 - g)))) / xi**2


def nig_step(u, dt, rate=0.05, dividend=0.02, alpha=15, beta=-5, delta=0.5):
    def exponent(z):
        return delta * (np.sqrt(alpha**2 - beta**2) - np.sqrt(alpha**2 - (beta + 1j * z) ** 2))

    return np.exp(dt * (exponent(u) + 1j * u * (rate - dividend - exponent(-1j).real) - rate))


def wave_integral(w, low, high):
    """The integral of exp(w x) from low to high."""
    safe = np.where(w == 0, 1, w)
    return np.where(w == 0, high - low, (np.exp(safe * high) - np.exp(safe * low)) / safe)


def european(terms, deviations, models=64):
    """COS on nodes that a group of maturities shares, so that the strike sum is one matrix product."""
    maturities, strikes, prices = np.linspace(0.1, 3, 32), np.linspace(60, 160, 128), []
    x, v0 = np.log(SPOT / strikes), np.full((models, 1, 1), 0.04)
    for t in (maturities[:4, None], maturities[4:, None]):
        reach = deviations * 0.2 * np.sqrt(t.max())
        a, b = x.min() - reach, x.max() + reach / 2
        u = np.arange(terms) * np.pi / (b - a)
        payoff = (np.exp(-1j * u * a) * (wave_integral(1j * u, a, 0) - wave_integral(1 + 1j * u, a, 0))).real * 2 / (b - a)
        payoff[0] /= 2
        exponent = heston_exponent(u, t, v0, kappa=v0 * 0 + 1.5)  # arrays, so that no model's work is shared with another's
        weights = np.exp(exponent + 1j * u * (0.02 * t - a) - 0.03 * t) * payoff
        prices.append((weights.real @ np.cos(np.outer(u, x)) - weights.imag @ np.sin(np.outer(u, x))) * strikes)
    return np.concatenate(prices, axis=1)


def bermudan(terms, reach, dates=50):
    """One COS induction for every strike."""
    u, t = np.arange(terms) * np.pi / (2 * reach), np.pi / (2 * reach)
    step, j, signs = nig_step(u, 1 / dates), np.arange(1 - terms, 2 * terms), (-1.0) ** np.arange(2 * terms)
    step[0] /= 2

    def payoff(point):
        return (np.exp(1j * u * reach) * (wave_integral(1j * u, -reach, point) - wave_integral(1 + 1j * u, -reach, point))).real / reach

    value, point = payoff(0.0), 0.0
    for _ in range(dates - 1):
        weights, move = step * value, 1
        while abs(move) > 1e-6:
            waves = weights * np.exp(1j * u * (point + reach))
            move = (waves.real.sum() - 1 + np.exp(point)) / (np.exp(point) - (u * waves.imag).sum())
            point -= move
        m = 1j * wave_integral(1j * j, (point + reach) * t, np.pi)
        toeplitz, hankel = np.r_[m[terms - 1 :: -1], 0, m[2 * terms - 2 : terms - 1 : -1]], m[: terms - 2 : -1]
        f = np.fft.fft(weights, 2 * terms)
        held = np.fft.ifft(np.fft.fft(toeplitz) * f)[:terms] + np.fft.ifft(np.fft.fft(hankel) * f * signs)[terms - 1 :: -1]
        value = held.imag / np.pi + payoff(point)
    strikes = np.linspace(60, 160, 128)
    return strikes * (np.exp(1j * np.outer(np.log(SPOT / strikes) + reach, u)) @ (step * value)).real


def barrier(terms, width, dates=252):
    """One forward sweep of the surviving density for every strike."""
    lower, k = np.log(80 / SPOT), np.arange(-terms // 2, terms // 2)
    u, step = 2 * np.pi * k / width, nig_step(2 * np.pi * k / width, 1 / dates)
    alive = np.fft.fft(wave_integral(2j * np.pi * np.fft.fftfreq(2 * terms, 0.5 / terms) / width, lower, lower + 0.55 * width) / width)
    density = step
    for _ in range(dates - 1):
        density = step * np.fft.ifft(alive * np.fft.fft(density, 2 * terms))[:terms]
    strikes = np.linspace(85, 160, 128)[:, None]
    top = np.log(strikes / SPOT)
    return ((strikes * wave_integral(-1j * u, lower, top) - SPOT * wave_integral(1 - 1j * u, lower, top)) @ density).real / width


def measure(price, cheap, converged):
    seconds = []
    for _ in range(7):
        start = time.process_time()
        prices = price(*cheap)
        seconds.append(time.process_time() - start)
    return {"secondsPerPrice": min(seconds) / prices.size, "maxErrorOfSpot": float(abs(prices - price(*converged)).max() / SPOT)}


if __name__ == "__main__":
    print(json.dumps({
        "european": measure(european, (176, 12), (1024, 24)),
        "bermudan": measure(bermudan, (256, 1.2), (4096, 3)),
        "barrier": measure(barrier, (768, 1.6), (16384, 6)),
    }, indent=2))
