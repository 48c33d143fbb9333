"""Showing the maps of an iterated function system as parallelograms, to be dragged."""

import numpy as np

import chaoslib as chaos
from chaoslib.compute.arrays import Floats, Points
from sketches.engines.affine import tables
from sketches.formats import ifs_table
from sketches.formats.numbers import write_rows
from sketches.parts.cloud import PointCloud


class Handles(PointCloud):
    """Handles for the rows of `maps`. A drag gives `use_dragged` the new table, as text."""

    handles = chaos.Param(False, keys="o", look=True, help="Show the maps, to be dragged")
    maps: Floats
    _dragged = ""
    _held = 0, 0

    @property
    def is_solid(self) -> bool:
        """Whether the maps are in space, where they have no handles."""
        return self.maps.shape[1] == 13

    def hold_frame(self, box: Floats, table: str) -> None:
        """Take the box that the parallelograms are copies of. It must not slip under a drag."""
        if table != self._dragged:
            self.frame = box

    def use_dragged(self, table: str) -> None:
        raise NotImplementedError

    def grips(self) -> Points:
        """For each map, its parallelogram's corners and its middle."""
        corners = tables.parallelograms(self.maps, self.frame)
        return np.column_stack([corners, corners.mean(axis=1)])

    def overlay(self, canvas: chaos.Canvas) -> None:
        super().overlay(canvas)
        if self.handles and not self.is_solid:
            grips = self.grips()
            colors = self.palette(np.linspace(0, 1, len(self.maps)))
            (left, low), (right, high) = self.frame
            canvas.rect(left, low, right - left, high - low, "#fff5", width=1)
            canvas.polygon(grips[:, :4], colors, width=1.5)
            canvas.points(grips, "#fff", size=np.tile([13, 11, 13, 11, 18], len(grips)))
            canvas.points(grips, colors.repeat(5, axis=0), size=8)

    def drag_handle(self, drag: chaos.Drag) -> bool:
        if drag.is_press:
            grip = self.handle_at(drag.start, self.grips()) if self.handles else None
            self._held = divmod(grip or 0, 5)
            return grip is not None
        row, handle = self._held
        maps = self.maps.copy()
        corners = tables.pulled(self.grips()[row, :4], handle, self.view.to_world(drag.position))
        maps[row, :6] = tables.map_onto(self.frame, corners)
        self._dragged = write_rows(ifs_table.by_area(maps))
        self.use_dragged(self._dragged)
        return True
