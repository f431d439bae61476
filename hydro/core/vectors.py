"""Vectors, rotations and small matrices for compiled code.

A vector is a tuple, and a 3×3 matrix is a tuple of its rows, so that nothing is allocated. The matrices of a
few bodies are so small that a call to LAPACK would cost more than the work.
"""

import math

from hydro.core.arrays import Floats
from hydro.core.compiled import inner

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]

ZERO: Vector = (0.0, 0.0, 0.0)
UP: Vector = (0.0, 0.0, 1.0)
IDENTITY: Matrix = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), UP)

_MOST_SWEEPS = 50  # Jacobi's method takes under ten


@inner
def vector(values: Floats) -> Vector:
    return values[0], values[1], values[2]


@inner
def vector_at(values: Floats, start: int) -> Vector:
    return values[start], values[start + 1], values[start + 2]


@inner
def put(values: Floats, start: int, a: Vector) -> None:
    values[start], values[start + 1], values[start + 2] = a


@inner
def accumulate(values: Floats, start: int, a: Vector) -> None:
    put(values, start, plus(vector_at(values, start), a))


@inner
def matrix(rows: Floats) -> Matrix:
    return (
        (rows[0, 0], rows[0, 1], rows[0, 2]),
        (rows[1, 0], rows[1, 1], rows[1, 2]),
        (rows[2, 0], rows[2, 1], rows[2, 2]),
    )


@inner
def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inner
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inner
def scaled(factor: float, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@inner
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inner
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inner
def turned(rotation: Matrix, a: Vector) -> Vector:
    return dot(rotation[0], a), dot(rotation[1], a), dot(rotation[2], a)


@inner
def turned_back(rotation: Matrix, a: Vector) -> Vector:
    return plus(plus(scaled(a[0], rotation[0]), scaled(a[1], rotation[1])), scaled(a[2], rotation[2]))


@inner
def transposed(a: Matrix) -> Matrix:
    return (a[0][0], a[1][0], a[2][0]), (a[0][1], a[1][1], a[2][1]), (a[0][2], a[1][2], a[2][2])


@inner
def product(a: Matrix, b: Matrix) -> Matrix:
    return turned_back(b, a[0]), turned_back(b, a[1]), turned_back(b, a[2])


@inner
def about_z(angle: float) -> Matrix:
    cos, sin = math.cos(angle), math.sin(angle)
    return (cos, -sin, 0.0), (sin, cos, 0.0), UP


@inner
def rotation_by(turn: Vector) -> Matrix:
    """The matrix of a rotation vector, by Rodrigues' formula."""
    angle = math.sqrt(dot(turn, turn))
    if angle == 0:
        return IDENTITY
    x, y, z = scaled(math.sin(angle / 2) / angle, turn)
    w = math.cos(angle / 2)
    return (
        (1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)),
        (2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)),
        (2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)),
    )


@inner
def rotation_vector(rotation: Matrix) -> Vector:
    """The axis of a rotation times its angle, which is at most π."""
    first, second, third = rotation
    sine = scaled(0.5, (third[1] - second[2], first[2] - third[0], second[0] - first[1]))
    size, cosine = math.sqrt(dot(sine, sine)), (first[0] + second[1] + third[2] - 1) / 2
    angle = math.atan2(size, cosine)
    if cosine > -0.5:
        return scaled(angle / size, sine) if size > 0 else ZERO
    # Near half a turn the sine vanishes, and the symmetric part shows the axis better.
    largest = 0
    for index in range(1, 3):
        if rotation[index][index] > rotation[largest][largest]:
            largest = index
    axis = plus(rotation[largest], transposed(rotation)[largest])
    axis = minus(axis, scaled(2 * cosine, IDENTITY[largest]))
    return scaled(math.copysign(angle, dot(axis, sine)) / math.sqrt(dot(axis, axis)), axis)


@inner
def turn_rate(turn: Vector, spin: Vector) -> Vector:
    """How fast a rotation vector changes at the angular velocity `spin`, which is along fixed axes."""
    square = dot(turn, turn)
    if square < 0.1:  # the series of the same, which loses no digits and is quicker
        factor = 1 / 12 + square * (
            1 / 720 + square * (1 / 30240 + square * (1 / 1209600 + square / 47900160))
        )
    else:
        half = math.sqrt(square) / 2
        factor = (1 - half / math.tan(half)) / square
    across = cross(turn, spin)
    return plus(minus(spin, scaled(0.5, across)), scaled(factor, cross(turn, across)))


@inner
def factorise(square: Floats, size: int) -> None:
    """Turn the leading part of a matrix into its LU factors. Without pivoting, it must be definite."""
    for pivot in range(size):
        square[pivot, pivot] = 1 / square[pivot, pivot]
        for row in range(pivot + 1, size):
            factor = square[row, pivot] * square[pivot, pivot]
            square[row, pivot] = factor
            if factor != 0:
                for column in range(pivot + 1, size):
                    square[row, column] -= factor * square[pivot, column]


@inner
def substitute(factors: Floats, size: int, values: Floats) -> None:
    """Turn a right-hand side into the solution, with the factors of `factorise`."""
    for row in range(size):
        total = values[row]
        for column in range(row):
            total -= factors[row, column] * values[column]
        values[row] = total
    for row in range(size - 1, -1, -1):
        total = values[row]
        for column in range(row + 1, size):
            total -= factors[row, column] * values[column]
        values[row] = total * factors[row, row]


@inner
def diagonalise(symmetric: Floats, size: int, vectors: Floats) -> None:
    """Jacobi's method: leave the eigenvalues on the diagonal, and the eigenvectors as rows of `vectors`."""
    for row in range(size):
        for column in range(size):
            vectors[row, column] = 1.0 if row == column else 0.0
    for _ in range(_MOST_SWEEPS):
        is_diagonal = True
        for p in range(size):
            for q in range(p + 1, size):
                off = symmetric[p, q]
                if abs(off) <= 1e-16 * (abs(symmetric[p, p]) + abs(symmetric[q, q])) + 1e-30:
                    continue
                is_diagonal = False
                ratio = (symmetric[q, q] - symmetric[p, p]) / (2 * off)
                tan = math.copysign(1 / (abs(ratio) + math.sqrt(1 + ratio * ratio)), ratio)
                cos = 1 / math.sqrt(1 + tan * tan)
                sin = tan * cos
                for k in range(size):
                    a, b = symmetric[p, k], symmetric[q, k]
                    symmetric[p, k], symmetric[q, k] = cos * a - sin * b, sin * a + cos * b
                    a, b = vectors[p, k], vectors[q, k]
                    vectors[p, k], vectors[q, k] = cos * a - sin * b, sin * a + cos * b
                for k in range(size):
                    a, b = symmetric[k, p], symmetric[k, q]
                    symmetric[k, p], symmetric[k, q] = cos * a - sin * b, sin * a + cos * b
                symmetric[p, q] = symmetric[q, p] = 0.0
        if is_diagonal:
            return
