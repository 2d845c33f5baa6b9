"""Which triangle of a network holds each point."""

import numpy as np

from geoproof.errors import GeoproofError

_BUCKETS_A_TRIANGLE, _MOST_ENTRIES_A_TRIANGLE = 16, 64
_MOST_BUCKETS = 2**20
_PAIRS_AT_ONCE = 2**20


def areas(corners: np.ndarray) -> np.ndarray:
    """Twice the signed area of each triangle. `corners` is triangles by 3 by (x, y)."""
    (ux, uy), (vx, vy) = ((corners[:, k] - corners[:, 0]).T for k in (1, 2))
    return np.asarray(ux * vy - uy * vx)


class TriangleSearch:
    """Square buckets over the network, each listing the triangles that may touch it, the likeliest first.

    A point up to `slack` outside the network is on its edge. Triangles with no area hold nothing.
    """

    def __init__(self, corners: np.ndarray, slack: float) -> None:
        signed = areas(corners)
        self._numbers, self._slack = np.flatnonzero(signed), slack
        if not self._numbers.size:
            raise GeoproofError("none of its triangles has an area")
        corners = corners[self._numbers]
        self.low, self.high = corners.min(axis=(0, 1)) - slack, corners.max(axis=(0, 1)) + slack
        self._corners = corners = corners - self.low
        sides = np.roll(corners, -1, axis=1) - corners
        inward = sides[..., ::-1] * [-1, 1] / np.hypot(*sides.T).T[..., None]
        inward *= np.sign(signed[self._numbers])[:, None, None]
        # A side's a, b and c: a x + b y + c is the distance inside it.
        self._lines = np.ascontiguousarray(np.dstack([inward, -(inward * corners).sum(axis=2)]).transpose(1, 2, 0))
        self._fill_buckets()

    def _fill_buckets(self) -> None:
        count, span = len(self._numbers), self.high - self.low
        buckets = min(_BUCKETS_A_TRIANGLE * count, _MOST_BUCKETS)
        self._size = max(np.sqrt(span.prod() / buckets), span.max() / buckets) / 2
        entries = np.inf
        while entries > _MOST_ENTRIES_A_TRIANGLE * count:  # long thin triangles cross many buckets
            self._size *= 2
            first = (np.maximum(self._corners.min(axis=1) - self._slack, 0) / self._size).astype(np.intp)
            widths = ((self._corners.max(axis=1) + self._slack) / self._size).astype(np.intp) - first + 1
            entries = (each := widths.prod(axis=1)).sum()
        self._columns, rows = (span / self._size).astype(np.intp) + 2
        triangle = np.repeat(np.arange(count), each)
        up, across = np.divmod(np.arange(entries) - np.repeat(np.cumsum(each) - each, each), widths[triangle, 0])
        column, row = first[triangle, 0] + across, first[triangle, 1] + up
        depth = self._depth(triangle, (column + 0.5) * self._size, (row + 0.5) * self._size)
        near = depth >= -0.71 * self._size - self._slack  # half a bucket's diagonal
        bucket = (row * self._columns + column)[near]
        self._listed = triangle[near][np.lexsort((-depth[near], bucket))]
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(bucket, minlength=rows * self._columns))])

    def _depth(self, triangle: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """How far each point is inside the nearest side of its triangle; negative outside."""
        one, two, three = (a.take(triangle) * x + b.take(triangle) * y + c.take(triangle) for a, b, c in self._lines)
        return np.asarray(np.minimum(np.minimum(one, two), three))

    def find(self, x: np.ndarray, y: np.ndarray, fallback: str = "none") -> tuple[np.ndarray, np.ndarray]:
        """Whether each point has a triangle, and its number. One that has none still gets a valid number."""
        boxed = (self.low[0] <= x) & (x <= self.high[0]) & (self.low[1] <= y) & (y <= self.high[1])
        x, y, at = x - self.low[0], y - self.low[1], np.flatnonzero(boxed)
        bucket = (y[at] / self._size).astype(np.intp) * self._columns + (x[at] / self._size).astype(np.intp)
        place, end = self._starts.take(bucket), self._starts.take(bucket + 1)
        found, best, going = np.zeros(len(x), np.intp), np.full(len(x), -np.inf), place < end
        while going.any():
            at, place, end = at[going], place[going], end[going]
            triangle = self._listed.take(place)
            depth = self._depth(triangle, x.take(at), y.take(at))
            better = depth > best.take(at)
            found[at[better]], best[at[better]] = triangle[better], depth[better]
            place += 1
            going = (depth < 0) & (place < end)
        inside = best >= -self._slack
        if fallback != "none":
            outside = np.flatnonzero(~inside & np.isfinite(x + y))
            for part in np.array_split(outside, len(outside) * len(self._numbers) // _PAIRS_AT_ONCE + 1):
                found[part] = self._nearest(np.stack([x[part], y[part]], axis=1), fallback == "nearest_side")
            inside[outside] = True
        return inside, self._numbers.take(found)

    def _nearest(self, points: np.ndarray, by_side: bool) -> np.ndarray:
        if not by_side:
            return np.asarray(((points[:, None] - self._corners.mean(axis=1)) ** 2).sum(axis=2).argmin(axis=1))
        ends = np.roll(self._corners, -1, axis=1)
        sides, points = ends - self._corners, points[:, None, None]
        share = (((points - self._corners) * sides).sum(axis=3) / (sides**2).sum(axis=2)).clip(0, 1)[..., None]
        # Exact at both ends, so that among the triangles that share the nearest vertex the first is taken.
        gaps = points - ((1 - share) * self._corners + share * ends)
        return np.asarray((gaps**2).sum(axis=3).min(axis=2).argmin(axis=1))
