"""One shot of the scheme of fd4.c, written in Devito, with the same arguments and timings.

Staggered velocity and stress, fourth order in space, float32, the same time step and a sponge.
The time leaves out compiling.
"""
import json
import sys
import time

import numpy as np
from devito import NODE, Buffer, Eq, Function, Grid, Operator, SparseTimeFunction, TimeFunction

SPONGE = 40


def taper(count: int, strength: float) -> np.ndarray:
    place = np.arange(count)
    depth = np.maximum(0, np.maximum(SPONGE - place, place - (count - 1 - SPONGE))) / SPONGE
    return np.exp(-strength * depth**2)


def main(prefix: str, *numbers: str) -> None:
    nx, nz = map(int, numbers[:2])
    h, f0, duration, source_x, source_z, depth = map(float, numbers[2:8])
    vp, vs, rho = (np.fromfile(f"{prefix}.{name}", "<f4").reshape(nx, nz) for name in ("vp", "vs", "rho"))
    dt = 0.95 * 0.606 * h / float(vp.max())
    steps = int(np.ceil(duration / dt))

    grid = Grid(shape=(nx, nz), extent=((nx - 1) * h, (nz - 1) * h), dtype=np.float32)
    x, z = grid.dimensions

    def given(name: str, values: np.ndarray, staggered: object = NODE) -> Function:
        function = Function(name=name, grid=grid, space_order=4, staggered=staggered)
        function.data[:] = values
        return function

    def field(name: str, staggered: object) -> TimeFunction:
        return TimeFunction(name=name, grid=grid, space_order=4, time_order=1, staggered=staggered, save=Buffer(1))

    def between(values: np.ndarray, axis: int) -> np.ndarray:
        return (values + np.roll(values, -1, axis)) / 2

    # Averaged beforehand, as in fd4.c, so that Devito does not do it in every step.
    bx, bz = given("bx", dt / between(rho, 0), x), given("bz", dt / between(rho, 1), z)
    lam = given("lam", dt * rho * (vp**2 - 2 * vs**2))
    modulus = given("modulus", dt * rho * vp**2)
    mu = given("mu", dt / between(between(1 / (rho * vs**2), 0), 1), (x, z))
    strength = 5 * dt * float(vp.max()) / (h * SPONGE)

    def sponge(name: str, dimension: object, count: int) -> object:
        function = Function(name=name, grid=grid, dimensions=(dimension,), shape=(count,), space_order=0)
        function.data[:] = taper(count, strength)
        return function.indexify()

    keep = sponge("tx", x, nx) * sponge("tz", z, nz)
    vx, vz = field("vx", x), field("vz", z)
    sxx, szz, sxz = field("sxx", NODE), field("szz", NODE), field("sxz", (x, z))

    source = SparseTimeFunction(name="source", grid=grid, npoint=1, nt=steps, coordinates=[[source_x, source_z + h / 2]])
    phase = (np.pi * (f0 * dt * np.arange(steps) - 1.5)) ** 2
    source.data[:, 0] = (1 - 2 * phase) * np.exp(-phase) / h**2
    line = [[place, depth + h / 2] for place in np.linspace(0, (nx - 1) * h, 201)]
    receivers = SparseTimeFunction(name="receivers", grid=grid, npoint=len(line), nt=steps, coordinates=line)

    exx, ezz = vx.forward.dx, vz.forward.dy
    operator = Operator(
        [
            Eq(vx.forward, keep * (vx + bx * (sxx.dx + sxz.dy))),
            Eq(vz.forward, keep * (vz + bz * (sxz.dx + szz.dy))),
            source.inject(field=vz.forward, expr=source * bz),
            Eq(sxx.forward, keep * (sxx + modulus * exx + lam * ezz)),
            Eq(szz.forward, keep * (szz + lam * exx + modulus * ezz)),
            Eq(sxz.forward, keep * (sxz + mu * (vx.forward.dy + vz.forward.dx))),
            receivers.interpolate(expr=vz.forward),
        ],
        subs=grid.spacing_map,
        # Blocks of whole columns. By default the threads take single columns in turn, which is slower.
        opt=("advanced", {"blockinner": True, "blockrelax": True, "par-tile": (nz, 128)}),
    )
    operator.cfunction
    start = time.perf_counter()
    operator.apply(time_M=steps - 1)
    seconds = time.perf_counter() - start
    if not 0 < np.abs(receivers.data).max() < np.inf:
        sys.exit("Devito's traces are zero or not finite.")
    print(json.dumps({"dt": dt, "steps": steps, "seconds": seconds}))


if __name__ == "__main__":
    main(*sys.argv[1:])
