"""Matrices with few entries in each row: a site has its slopes and one group, of about eighty."""

from typing import NamedTuple

import numpy as np

from model.arrays import Floats, Ints
from model.planner.compiled import kernel


class Rows(NamedTuple):
    """Row r holds `values[r]` in `columns[r]`, and zeros elsewhere."""

    columns: Ints
    values: Floats
    size: int

    def scaled(self, by_row: Floats) -> "Rows":
        return Rows(self.columns, by_row[:, None] * self.values, self.size)

    def dense(self) -> Floats:
        matrix = np.zeros((len(self.columns), self.size))
        np.put_along_axis(matrix, self.columns, self.values, 1)
        return matrix


def rows_of(matrix: Floats) -> Rows:
    """Short rows are filled up with some of their zeros."""
    empty = matrix == 0
    width = (~empty).sum(axis=1).max(initial=0)
    return rows_at(matrix, np.argsort(empty, axis=1, kind="stable")[:, :width].copy())


def rows_at(matrix: Floats, columns: Ints) -> Rows:
    return Rows(columns, np.take_along_axis(matrix, columns, 1), matrix.shape[1])


@kernel
def times(rows: Rows, vector: Floats) -> Floats:
    result = np.empty(len(rows.columns))
    for row in range(len(result)):
        total = 0.0
        for place in range(rows.columns.shape[1]):
            total += rows.values[row, place] * vector[rows.columns[row, place]]
        result[row] = total
    return result


@kernel
def weighted_sum(weights: Floats, rows: Rows) -> Floats:
    result = np.zeros(rows.size)
    for row in range(len(weights)):
        for place in range(rows.columns.shape[1]):
            result[rows.columns[row, place]] += weights[row] * rows.values[row, place]
    return result


@kernel
def cross(left: Rows, weights: Floats, right: Rows) -> Floats:
    """leftᵀ diag(weights) right."""
    result = np.zeros((left.size, right.size))
    for row in range(len(weights)):
        if weights[row] != 0:
            for place in range(left.columns.shape[1]):
                line, scale = left.columns[row, place], weights[row] * left.values[row, place]
                for other in range(right.columns.shape[1]):
                    result[line, right.columns[row, other]] += scale * right.values[row, other]
    return result
