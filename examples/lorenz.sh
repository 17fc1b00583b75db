#!/bin/sh
# The Lorenz attractor, drawn as it is worked out: sh examples/lorenz.sh | wirefly --connect
# It prints bare rows of x y z, and the view steps back as the path grows.
awk -v steps="${1:-6000}" 'BEGIN {
    x = 1; y = 1; z = 20; dt = 0.006
    for (step = 1; step <= steps; step++) {
        dx = 10 * (y - x); dy = x * (28 - z) - y; dz = x * y - 8 / 3 * z
        x += dx * dt; y += dy * dt; z += dz * dt
        print x, y, z
        if (step % 20 == 0) { fflush(); system("sleep 0.03") }
    }
}'
