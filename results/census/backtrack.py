"""A second method for the census, which shares no code with gha_cp.

It fills in one cell at a time, uses no automorphism to shorten the search, and has no canonical
form: the number of classes comes from Burnside's lemma. A literal is 2e for element number e of the
support, and 2e + 1 for its negative.
"""

from math import factorial, gcd

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros


def census(m, n, h, k, t, integer, strictly_weak):
    """For H_t(m,n;h,k): the matrices, and the classes up to lines, units and transposition."""
    if h > k:
        m, n, h, k = n, m, k, h
    values, order, moves = _setting(m * h, t, integer)
    setting = h, k, values, 0 if integer else order, moves, strictly_weak, _no_room(m * h)
    # One call for each second entry, since a compiled call cannot be interrupted.
    fixed = sum(_search(*setting, 1 << x) for x in range(len(values)))
    upright, transposing = (int(part.sum()) for part in fixed)
    assert upright % len(moves) == 0 and (h != k or (upright + transposing) % (2 * len(moves)) == 0)
    return {
        "matrices": int(fixed[0, 0]) * factorial(m) * factorial(n),
        "lines": int(fixed[0, 0]),
        "automorphisms": upright // len(moves),
        "transposition": (upright + transposing) // (2 * len(moves)) if h == k else None,
    }


def biembeddings(n):
    """For H(n;3): the rotations, and their classes up to units and mirror image."""
    values, order, moves = _setting(3 * n, 1, False)
    found = _no_room(3 * n)
    half = _search(3, 3, values, order, moves, False, found, -1)[0, 0] // 2
    found = np.zeros((half, 6 * n + 1), dtype=np.int8)
    _search(3, 3, values, order, moves, False, found, -1)
    # Half of the arrays are listed, and each rotation comes from two arrays.
    rotations, fixed, by_skeleton = 0, 0, {}
    for *literals, has_symmetry in found.tolist():
        row_of = {x >> 1: place // 3 for place, x in enumerate(literals[: 3 * n])}
        rows = [row_of[x >> 1] for x in literals[3 * n :]]
        skeleton = tuple(
            sorted(1 << a | 1 << b | 1 << c for a, b, c in zip(*[iter(rows)] * 3, strict=True))
        )
        if has_symmetry or skeleton not in by_skeleton:
            tried = moves if has_symmetry else moves[:0]
            by_skeleton[skeleton], own = _rotations(np.array(literals).reshape(-1, 3), tried)
        rotations += by_skeleton[skeleton]
        fixed += own if has_symmetry else by_skeleton[skeleton]
    assert fixed % (2 * len(moves)) == 0
    return {"rotations": rotations, "classes": fixed // (2 * len(moves))}


def _no_room(cells):
    return np.zeros((0, 2 * cells + 1), dtype=np.int8)


def _setting(cells, t, integer):
    """The value of each literal, the order of the group, and each unit's action on literals."""
    order = 2 * cells + t
    values = [s * x for x in range(1, (order + 1) // 2) if x % (order // t) for s in (1, -1)]
    literal = {x % order: number for number, x in enumerate(values)}
    units = [1, -1] if integer else [u for u in range(1, order) if gcd(u, order) == 1]
    moves = sorted({tuple(literal[u * x % order] for x in values) for u in units})
    return np.array(values), order, np.array(moves)


@njit
def _search(h, k, values, modulus, moves, weak, found, second_entries):
    """How many arrays, up to lines, each move fixes: without transposing, and with it.

    The cells are chosen row by row, and then again column by column. Each line begins with the
    least element left, and goes upward. The first row of an ordinary array begins with a positive
    entry, and so does each line of a weak one; the counts are multiplied back.
    """
    cells, reach = len(values) // 2, max(h, k) * values.max()
    closing = np.zeros(2 * reach + 1, dtype=np.int64)
    for total in range(-reach, reach + 1):
        for x in range(2 * cells):
            if (total + values[x]) % modulus == 0 if modulus else total + values[x] == 0:
                closing[reach + total] = 1 << x
    slots = np.concatenate((np.arange(cells) % h, np.arange(cells) % k))
    lines = np.concatenate((np.arange(cells) // h, cells // h + np.arange(cells) // k))
    chosen, options, free, open_, sums = np.zeros((5, 2 * cells + 1), dtype=np.int64)
    line_of, sign_of = np.zeros((2, 2, cells), dtype=np.int64)
    in_row, fixed = np.zeros(cells, dtype=np.int64), np.zeros((2, len(moves)), dtype=np.int64)
    targets, signs = np.zeros((2, lines[-1] + 1), dtype=np.int64)
    place, listed, free[0], options[0] = 0, 0, (1 << 2 * cells) - 1, 1
    open_[0] = free[0]
    while place >= 0:
        if not options[place]:
            place -= 1
            continue
        x = trailing_zeros(options[place])
        options[place] &= options[place] - 1
        side, both = int(place >= cells), 3 << (x & ~1)
        chosen[place], line_of[side, x >> 1], sign_of[side, x >> 1] = x, lines[place], x & 1
        if place == 2 * cells - 1:
            if weak and _has_ordinary_signs(chosen, values, modulus, h, k):
                continue
            symmetries = 0
            for flip in range(1 + (h == k)):
                a, b = chosen[0], chosen[1]
                for g in range(len(moves)):
                    if line_of[flip, moves[g, a] >> 1] != line_of[flip, moves[g, b] >> 1]:
                        continue
                    if _maps_lines(moves[g], flip, line_of, sign_of, targets, signs):
                        fixed[flip, g] += _fixed_signings(targets, signs, weak)
                        symmetries += 1
            if listed < len(found):
                found[listed, :-1], found[listed, -1] = chosen[:-1], symmetries > 2
                listed += 1
            continue
        left = free[place] & ~both
        if place == cells - 1:
            in_row[:] = 0
            for cell in range(cells):
                pair = 3 << (chosen[cell] & ~1)
                in_row[lines[cell]] |= pair
                left |= pair if weak else 1 << chosen[cell]
        free[place + 1] = left
        if slots[place + 1] == 0:
            first = trailing_zeros(left)
            open_[place + 1], sums[place + 1] = left, 0
            options[place + 1] = left & (1 << first if weak else 3 << (first & ~1))
        else:
            barred = in_row[line_of[0, x >> 1]] if side else 0
            open_[place + 1] = open_[place] & -(4 << (x & ~1)) & ~barred
            sums[place + 1], options[place + 1] = sums[place] + values[x], open_[place + 1]
            if place == 0:
                options[1] &= second_entries
            if slots[place + 1] == (k if side else h) - 1:
                options[place + 1] &= closing[reach + sums[place + 1]]
        place += 1
    return fixed


@njit
def _maps_lines(move, flip, line_of, sign_of, targets, signs):
    """Whether the move takes each line to a line or its negative. Notes to which, and the sign."""
    targets[:] = -1
    for side in range(2):
        for e in range(line_of.shape[1]):
            image, line = move[2 * e + sign_of[side, e]], line_of[side, e]
            target = line_of[side ^ flip, image >> 1]
            sign = (image & 1) ^ sign_of[side ^ flip, image >> 1]
            if targets[line] >= 0 and (targets[line] != target or signs[line] != sign):
                return False
            targets[line], signs[line] = target, sign
    return True


@njit
def _fixed_signings(targets, signs, weak):
    """In a weak array, each cycle of lines has two fixed choices of signs, or none."""
    if not weak:
        return 0 if signs.any() else 2
    count = 1
    for start in range(len(targets)):
        line, sign = targets[start], signs[start]
        while line > start:
            line, sign = targets[line], sign ^ signs[line]
        if line == start:
            count *= 2 - 2 * sign
    return count


@njit
def _has_ordinary_signs(chosen, values, modulus, h, k):
    """Go through all signs for one row after another, and then add up the columns."""
    cells = len(values) // 2
    tried, entries = np.full(cells // h + 1, -1), np.zeros(cells, dtype=np.int64)
    row = 0
    while row >= 0:
        if row == cells // h:
            total = 0
            for place in range(cells):
                total += entries[chosen[cells + place] >> 1]
                if place % k == k - 1 and (total % modulus if modulus else total):
                    break
            else:
                return True
            row -= 1
            continue
        tried[row] += 1
        if tried[row] == 1 << (h - (row == 0)):
            tried[row], row = -1, row - 1
            continue
        total = 0
        for slot in range(h):
            x = chosen[row * h + slot] ^ (tried[row] >> slot & 1)
            entries[x >> 1] = values[x]
            total += values[x]
        if (total % modulus if modulus else total) == 0:
            row += 1
    return False


@njit
def _rotations(triples, moves):
    """The rotations of one array, and how often a move, mirrored or not, fixes one of them."""
    lines, darts = len(triples), triples.size
    after, count, fixed = np.zeros(darts, dtype=np.int64), 0, 0
    for directions in range(1 << lines):
        for line in range(lines):
            in_column, step = int(2 * line >= lines), 1 + (directions >> line & 1)
            for slot in range(3):
                following = triples[line, (slot + step) % 3]
                after[triples[line, slot] ^ in_column] = following ^ (1 - in_column)
        dart, length = after[0], 1
        while dart:
            dart, length = after[dart], length + 1
        if length < darts:
            continue
        count += 1
        for g in range(len(moves)):
            kept = mirrored = True
            for dart in range(darts):
                kept &= after[moves[g, dart]] == moves[g, after[dart]]
                mirrored &= after[moves[g, after[dart]]] == moves[g, dart]
                if not (kept or mirrored):
                    break
            fixed += kept + mirrored
    return count, fixed
