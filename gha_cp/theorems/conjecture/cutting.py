"""A full array, cut into small blocks whose lines sum to zero."""

from typing import NamedTuple

Shape = tuple[int, int]


class Region(NamedTuple):
    """A grid of blocks of one shape, from a top left cell on."""

    corner: tuple[int, int]
    shape: Shape
    grid: tuple[int, int]
    shiftable: bool = False

    @property
    def blocks(self) -> int:
        return self.grid[0] * self.grid[1]

    def transposed(self) -> "Region":
        return Region(self.corner[::-1], self.shape[::-1], self.grid[::-1], self.shiftable)


class Cut(NamedTuple):
    """The blocks that are not shiftable are `height` x 4 or `height` x `width`, or transposed."""

    regions: list[Region]
    height: int
    width: int


def cut(rows: int, columns: int) -> Cut:
    """For sides from 3. A 3 x 3 or 5 x 5 array stays one block, which no supply has."""
    if columns % 2 and (rows % 2 == 0 or rows > columns):
        turned = cut(columns, rows)
        return turned._replace(regions=[region.transposed() for region in turned.regions])
    height = 5 if rows == 5 or (rows >= 9 and columns % 2) else 3
    width = 3 if height == 5 else 4 + (columns % 4 or 1)
    if rows % 2 == 0:
        return Cut(shiftable_regions((0, 0), rows, columns), height, width)
    if rows == columns == height:
        return Cut([Region((0, 0), (rows, rows), (1, 1))], rows, rows)
    regions, side = _strip((0, 0), height, columns), height * (columns % 2)
    if rows > height:
        if side:
            regions += [x.transposed() for x in _strip((0, height), height, rows - height)]
        regions += shiftable_regions((height, side), rows - height, columns - side)
    return Cut(regions, height, width)


def _strip(corner: tuple[int, int], height: int, length: int) -> list[Region]:
    width, count = (3, -length % 4) if height == 5 else (4 + length % 4, min(length % 4, 1))
    top, left = corner
    regions = [
        Region(corner, (height, width), (1, count)),
        Region((top, left + width * count), (height, 4), (1, (length - width * count) // 4)),
    ]
    return [region for region in regions if region.blocks]


def shiftable_regions(
    corner: tuple[int, int], rows: int, columns: int, unit: int = 2
) -> list[Region]:
    """Blocks whose sides are two units long, after one of three units if a side needs it."""

    def spans(start: int, length: int) -> list[tuple[int, int, int]]:
        long = length // unit % 2
        short = (length // unit - 3 * long) // 2
        return [(start, 3 * unit, long), (start + 3 * unit * long, 2 * unit, short)]

    return [
        Region((top, left), (height, width), (down, across), shiftable=True)
        for top, height, down in spans(corner[0], rows)
        for left, width, across in spans(corner[1], columns)
        if down and across
    ]
