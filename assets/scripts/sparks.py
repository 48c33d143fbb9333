"""Sparks that start side by side in Lorenz's weather, and soon lose each other.

Click to start them again.
"""

import random

import chaoslib as chaos

chaos.init(960, 640)
context = chaos.context
sparks = []


@chaos.on_mouse("click")
def start(left, top):
    """Start the sparks from here."""
    x, z = (left - 480) / 18, (620 - top) / 12
    sparks[:] = [(x + random.gauss(0, 0.5), x + random.gauss(0, 0.5), z) for _ in range(400)]
    chaos.clear("#05060f")


def update():
    context.globalCompositeOperation = "source-over"
    context.fillStyle = "rgba(5, 6, 15, 0.08)"  # the old trails fade
    context.fillRect(0, 0, chaos.width, chaos.height)
    context.globalCompositeOperation = "lighter"  # and new ones add up like light
    context.lineWidth = 1.5
    for number, (x, y, z) in enumerate(sparks):
        context.strokeStyle = f"hsla({170 + 4 * round(z)}, 90%, 55%, 0.6)"
        context.beginPath()
        context.moveTo(480 + 18 * x, 620 - 12 * z)
        for _ in range(3):
            dx, dy, dz = 10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z
            x, y, z = x + 0.005 * dx, y + 0.005 * dy, z + 0.005 * dz
            context.lineTo(480 + 18 * x, 620 - 12 * z)
        context.stroke()
        sparks[number] = x, y, z


start(480, 300)
chaos.set_interval(update, 1000 / 60)
chaos.run()
