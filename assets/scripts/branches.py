"""A tree is a trunk with two smaller trees on top.

Space grows another. Run it with --watch, change a number here and save.
"""

import random

import chaoslib as chaos

chaos.init(960, 640)
context = chaos.context
seed = 1
depth = 0


def tree(level):
    context.beginPath()
    context.moveTo(0, 0)
    context.quadraticCurveTo(random.uniform(-20, 20), -70, 0, -140)
    context.stroke()
    context.translate(0, -140)
    if level == 0:
        context.fillStyle = f"hsla({random.randint(325, 385)}, 95%, 72%, 0.7)"
        context.beginPath()
        context.arc(0, 0, 25 + 6 * depth, 0, 6.3)
        context.fill()
        return
    for side, luck in (-1, random.random()), (1, random.random()):
        random.seed(luck)  # so that a branch keeps its shape as the tree grows
        shrink = random.uniform(0.68, 0.82)
        context.save()
        context.rotate(side * random.uniform(0.2, 0.65))
        context.scale(shrink, shrink)
        tree(level - 1)
        context.restore()


def grow():
    global depth
    depth += 1
    random.seed(seed)
    chaos.clear("#14152b")
    context.save()
    context.translate(chaos.width / 2, chaos.height - 20)
    context.strokeStyle = "#c9a27e"
    context.lineWidth = 18
    context.lineCap = "round"
    tree(depth)
    context.restore()
    if depth == 11:
        chaos.clear_interval(timer)


@chaos.on_key("space")
def plant():
    """Grow another tree."""
    global seed, depth, timer
    seed += 1
    depth = 0
    chaos.clear_interval(timer)
    timer = chaos.set_interval(grow, 150)


timer = chaos.set_interval(grow, 150)
chaos.run()
