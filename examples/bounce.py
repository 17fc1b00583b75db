#!/usr/bin/env python3
"""Balls in a box: python3 examples/bounce.py [FRAMES] | wirefly

Each ball is an object that is replaced by name, so the viewer's memory stays flat,
and `frame` shows them all at once.
"""
import itertools
import signal
import sys
import time

STEP, RADIUS, WALL, GRAVITY = 1 / 30, 0.8, 4, 9.8

# End quietly when the viewer quits.
signal.signal(signal.SIGPIPE, signal.SIG_DFL)

balls: dict[str, tuple[list[float], list[float]]] = {
    "tomato": ([-2, 6, 0], [2.1, 0, 1.3]),
    "gold": ([1, 4, 2], [-1.4, 0, 2.2]),
    "skyblue": ([2, 5, -2], [1.1, 0, -1.7]),
}
print("camera eye 8 8 13 look 0 2 0")
print(f"grid {2 * WALL} 2 gray")
for frame in range(int(sys.argv[1])) if sys.argv[1:] else itertools.count():
    for colour, (position, velocity) in balls.items():
        position[1] -= GRAVITY * STEP**2 / 2
        for axis in range(3):
            position[axis] += velocity[axis] * STEP
        velocity[1] -= GRAVITY * STEP
        for axis in (0, 2):
            if abs(position[axis]) > WALL - RADIUS and position[axis] * velocity[axis] > 0:
                velocity[axis] *= -1
        if position[1] < RADIUS:
            velocity[1] = abs(velocity[1])
        x, y, z = (round(value, 3) for value in position)
        print(f"object {colour}; sphere {x} {y} {z} {RADIUS} {colour}; end")
    print("frame", flush=True)
    time.sleep(STEP)
