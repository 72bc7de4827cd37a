import numpy as np
from stream_driver import EPOCH, MS, Driver


def wander(**settings):
    """Of a unit inertia in a 2 Hz PD loop, with 20 ms of delay and 1 mrad of noise."""
    stream = Driver(False, discretization="auto", sampling="on_message", **settings).stream
    position, velocity, torques, path, omega = 0.0, 0.0, [0.0, 0.0], [], 4 * np.pi
    for k, noise in enumerate(np.random.default_rng(0).normal(0, 1e-3, 2000)):
        published = stream.receive([position + noise], EPOCH + 10 * MS * k)
        damping = 1.4 * omega * published.values[1] if published else 0.0
        torques.append(-(omega**2) * (position + noise) - damping)
        position += 0.01 * (velocity + 0.005 * torques[-3])
        velocity += 0.01 * torques[-3]
        path.append(position)
    return np.std(path[300:])


def test_min_bandwidth_at_five_times_the_loops_halves_the_wander():
    assert wander(min_bandwidth=10) < wander() / 2
