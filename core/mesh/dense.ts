/** Solves `matrix * X = sides` by Gauss-Jordan elimination. A singular matrix gives values that are not finite. */
export function solveDense(matrix: readonly number[][], sides: readonly number[][]): number[][] {
  const size = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...sides[i]]);
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    const pivotRow = rows[best].map((value) => value / rows[best][k]);
    rows[best] = rows[k];
    rows[k] = pivotRow;
    for (const row of rows) {
      const factor = row[k];
      if (row !== pivotRow && factor !== 0) { for (let j = k; j < row.length; j++) row[j] -= factor * pivotRow[j]; }
    }
  }
  return rows.map((row) => row.slice(size));
}
