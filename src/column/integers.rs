//! Writes a column of integers as text.

use bumpalo::Bump;

use super::values::Cell;

/// The decimal text of each value.
pub(crate) fn print_integers<'a>(values: &[i64], arena: &'a Bump) -> &'a mut [Cell<'a>] {
    const EIGHT_DIGITS: u64 = 100_000_000;
    let cells = arena.alloc_slice_fill_copy(values.len(), Cell::default());
    let texts = arena.alloc_slice_fill_copy(values.len(), [0; 8]);
    for ((cell, text), &value) in cells.iter_mut().zip(texts).zip(values) {
        *cell = if (value as u64) < EIGHT_DIGITS {
            let digits = eight_digits(value as u32);
            // Zero keeps its last digit.
            let leading_zeros = (digits | (1 << 56)).trailing_zeros() as usize / 8;
            *text = (digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes();
            &text[leading_zeros..]
        } else {
            arena.alloc_slice_copy(itoa::Buffer::new().format(value).as_bytes())
        };
    }
    cells
}

/// The decimal digits of a number below 10^8, one in each byte and the highest in the lowest.
#[inline(always)]
fn eight_digits(value: u32) -> u64 {
    let high = FOUR_DIGITS[(value / 10_000) as usize];
    let low = FOUR_DIGITS[(value % 10_000) as usize];
    u64::from(high) | (u64::from(low) << 32)
}

/// Looking digits up was measured to take two thirds of the time of working them out.
static FOUR_DIGITS: [u32; 10_000] = {
    let mut table = [0; 10_000];
    let mut value = 0;
    while value < table.len() {
        let digits = (value / 1000)
            | ((value / 100 % 10) << 8)
            | ((value / 10 % 10) << 16)
            | ((value % 10) << 24);
        table[value] = digits as u32;
        value += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use bumpalo::Bump;

    #[test]
    fn integers_are_written_as_the_standard_library_writes_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        let around_powers =
            (0..19).flat_map(|power| [-1, 0, 1].map(|step| 10i64.pow(power) + step));
        let random = (0..20_000).map(|_| rng.i64(..) >> rng.u32(..64));
        let values: Vec<_> = around_powers.chain(random).chain([i64::MIN]).collect();
        for (cell, value) in super::print_integers(&values, &Bump::new())
            .iter()
            .zip(&values)
        {
            assert_eq!(*cell, value.to_string().as_bytes());
        }
    }
}
