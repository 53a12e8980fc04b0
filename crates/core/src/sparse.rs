//! A sparse matrix whose pattern is fixed by the first time that it is filled.

use osqp::CscMatrix;
use std::borrow::Cow;

/// Every filling must add to the same places in the same order. OSQP needs the pattern to stay, zeros and all.
#[derive(Default)]
pub struct SparseMatrix {
    /// (column, row, value) of the first filling.
    first_entries: Vec<(usize, usize, f64)>,
    /// Where each addition of a filling goes in `values`.
    slots: Vec<usize>,
    additions: usize,
    rows: usize,
    column_starts: Vec<usize>,
    row_indices: Vec<usize>,
    pub values: Vec<f64>,
}

impl SparseMatrix {
    pub fn begin(&mut self) {
        self.additions = 0;
        self.values.fill(0.0);
    }

    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        match self.slots.get(self.additions) {
            Some(&slot) => self.values[slot] += value,
            None => self.first_entries.push((column, row, value)),
        }
        self.additions += 1;
    }

    pub fn finish(&mut self, rows: usize, columns: usize) {
        if !self.slots.is_empty() {
            return;
        }
        let entries = std::mem::take(&mut self.first_entries);
        let mut places: Vec<_> = entries.iter().map(|&(column, row, _)| (column, row)).collect();
        places.sort_unstable();
        places.dedup();
        self.rows = rows;
        self.column_starts = (0..=columns).map(|column| places.partition_point(|place| place.0 < column)).collect();
        self.row_indices = places.iter().map(|place| place.1).collect();
        self.values = vec![0.0; places.len()];
        for (column, row, value) in entries {
            let slot = places.partition_point(|&place| place < (column, row));
            self.slots.push(slot);
            self.values[slot] += value;
        }
    }

    pub fn as_csc(&self) -> CscMatrix<'_> {
        CscMatrix {
            nrows: self.rows,
            ncols: self.column_starts.len() - 1,
            indptr: Cow::Borrowed(&self.column_starts),
            indices: Cow::Borrowed(&self.row_indices),
            data: Cow::Borrowed(&self.values),
        }
    }
}
