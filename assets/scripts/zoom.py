"""The Mandelbrot set, a strip at a time.

Drag a box to zoom into it.
"""

import math

import chaoslib as chaos

chaos.init(960, 640)
context = chaos.context
center, pixel = -0.6 + 0j, 3.6 / chaos.width
row, timer = 0, None
corner, picture = None, None


@chaos.kernel  # this one line makes it compiled
def color_of(c):
    z = 0j
    for count in range(500):
        z = z * z + c
        if z.real**2 + z.imag**2 > 1e4:
            shade = math.sqrt(count + 4 - math.log2(math.log(abs(z))))
            red, green, blue = math.sin(0.26 * shade), math.sin(0.28 * shade), math.sin(0.4 * shade)
            return 255 * red**4, 235 * green**4, 255 * blue**4
    return 0.0, 0.0, 0.0


def point_at(x, y):
    return center + complex(x - chaos.width / 2, chaos.height / 2 - y) * pixel


def draw_strip():
    global row
    strip = context.createImageData(chaos.width, 16)
    data = strip.data
    index = 0
    for y in range(row, row + strip.height):
        left = point_at(0, y)
        for x in range(strip.width):
            data[index], data[index + 1], data[index + 2] = color_of(left + x * pixel)
            data[index + 3] = 255
            index += 4
    context.putImageData(strip, 0, row)
    row += strip.height
    if row >= chaos.height:
        chaos.clear_interval(timer)


@chaos.on_mouse("down")
def press(x, y):
    """Start a box."""
    global corner, picture
    chaos.clear_interval(timer)
    corner = x, y
    picture = context.getImageData(0, 0, chaos.width, chaos.height)


@chaos.on_mouse("move")
def stretch(x, y):
    """Stretch it."""
    if corner:
        context.putImageData(picture, 0, 0)
        context.strokeStyle = "white"
        context.strokeRect(corner[0], corner[1], x - corner[0], y - corner[1])


@chaos.on_mouse("up")
def release(x, y):
    """Zoom into it."""
    global center, pixel, corner, row, timer
    share = max(abs(x - corner[0]) / chaos.width, abs(y - corner[1]) / chaos.height)
    center = point_at((x + corner[0]) / 2, (y + corner[1]) / 2)
    pixel *= share or 0.5  # a click doubles the size
    corner, row = None, 0
    timer = chaos.set_interval(draw_strip, 0)


timer = chaos.set_interval(draw_strip, 0)
chaos.run()
