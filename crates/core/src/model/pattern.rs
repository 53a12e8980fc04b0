/// Where a Jacobian may be other than zero, known at compile time.
#[derive(Clone, Copy)]
pub struct Pattern<const ROWS: usize>([u32; ROWS]);

impl<const ROWS: usize> Pattern<ROWS> {
    /// Reads a picture with one character a variable: `x` for an entry and `.` for none. Spaces are skipped.
    pub const fn new(picture: [&str; ROWS]) -> Self {
        let mut rows = [0; ROWS];
        let mut row = 0;
        while row < ROWS {
            let (mut rest, mut bit) = (picture[row].as_bytes(), 1);
            while let [mark, tail @ ..] = rest {
                assert!(matches!(mark, b'x' | b'.' | b' '), "a pattern is drawn with x, dots and spaces");
                rows[row] |= if *mark == b'x' { bit } else { 0 };
                bit <<= if *mark == b' ' { 0 } else { 1 };
                rest = tail;
            }
            row += 1;
        }
        Self(rows)
    }

    #[inline(always)]
    pub const fn has(&self, row: usize, variable: usize) -> bool {
        self.0[row] >> variable & 1 == 1
    }

    #[inline(always)]
    pub const fn uses(&self, row: usize) -> bool {
        self.0[row] != 0
    }

    /// The variables that have an entry in this row.
    #[inline]
    pub fn variables(&self, row: usize) -> impl Iterator<Item = usize> + use<ROWS> {
        let bits = self.0[row];
        (0..u32::BITS - bits.leading_zeros()).filter(move |bit| bits >> bit & 1 == 1).map(|bit| bit as usize)
    }

    /// One bit for each variable that stands in a row with at least `entries` entries.
    pub(crate) const fn variables_in_rows_of(&self, entries: u32) -> u32 {
        let (mut row, mut variables) = (0, 0);
        while row < ROWS {
            variables |= if self.0[row].count_ones() >= entries { self.0[row] } else { 0 };
            row += 1;
        }
        variables
    }
}
