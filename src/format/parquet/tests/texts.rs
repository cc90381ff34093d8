//! The text of each kind of value. Saved sketches depend on these.

use bumpalo::Bump;

use crate::column::ScalarType::{Date, Decimal, Float32, Float64, Integer, Timestamp, Unsigned};
use crate::format::parquet::plain;
use crate::format::parquet::schema::Meaning::{Scalar, WideDecimal};
use crate::format::parquet::schema::{Meaning, StoredType};

fn text(meaning: Meaning, stored: &[u8]) -> String {
    let value_type = StoredType {
        size: Some(stored.len()),
        meaning,
    };
    let arena = Bump::new();
    let values = plain::take_values(value_type, &mut &stored[..], 1, &arena).unwrap();
    String::from_utf8(values.to_text(&arena).cells[0].to_vec()).unwrap()
}

#[test]
fn integers_are_written_as_the_standard_library_writes_them() {
    let mut rng = fastrand::Rng::with_seed(1);
    let around_powers = (0..19).flat_map(|power| [-1, 0, 1].map(|step| 10i64.pow(power) + step));
    let random = (0..20_000).map(|_| rng.i64(..) >> rng.u32(..64));
    for value in around_powers.chain(random).chain([i64::MIN, i64::MAX]) {
        let short = value as i32;
        assert_eq!(
            text(Scalar(Integer), &value.to_le_bytes()),
            value.to_string()
        );
        assert_eq!(
            text(Scalar(Integer), &short.to_le_bytes()),
            short.to_string()
        );
        assert_eq!(
            text(Scalar(Unsigned), &value.to_le_bytes()),
            (value as u64).to_string()
        );
        assert_eq!(
            text(Scalar(Unsigned), &short.to_le_bytes()),
            (short as u32).to_string()
        );
    }
}

#[test]
fn a_float_has_the_same_text_at_each_size() {
    for (value, expected) in [
        (0.1, "0.1"),
        (100.0, "100"),
        (-0.0, "0"),
        (-f64::NAN, "NaN"),
        (f64::NEG_INFINITY, "-inf"),
    ] {
        assert_eq!(text(Scalar(Float64), &value.to_le_bytes()), expected);
        assert_eq!(
            text(Scalar(Float32), &(value as f32).to_le_bytes()),
            expected
        );
        assert_eq!(
            text(
                Meaning::HalfFloat,
                &half::f16::from_f64(value).to_le_bytes()
            ),
            expected
        );
    }
}

#[test]
fn a_float_has_no_exponent() {
    assert_eq!(
        text(Scalar(Float64), &1e21f64.to_le_bytes()),
        "1000000000000000000000"
    );
    assert_eq!(
        text(Scalar(Float32), &1.5e-7f32.to_le_bytes()),
        "0.00000015"
    );
}

#[test]
fn a_decimal_has_the_same_text_at_each_scale_and_size() {
    assert_eq!(
        text(Scalar(Decimal { scale: 2 }), &(-5i32).to_le_bytes()),
        "-0.05"
    );
    assert_eq!(
        text(Scalar(Decimal { scale: 4 }), &(-500i64).to_le_bytes()),
        "-0.05"
    );
    assert_eq!(
        text(WideDecimal { scale: 3 }, &(-50i16).to_be_bytes()),
        "-0.05"
    );
    let wide = [[0xff; 16], (-50i128).to_be_bytes()].concat();
    assert_eq!(text(WideDecimal { scale: 3 }, &wide), "-0.05");
    assert_eq!(
        text(Scalar(Decimal { scale: 2 }), &10_000i32.to_le_bytes()),
        "100"
    );
    assert_eq!(text(Scalar(Decimal { scale: 0 }), &0i32.to_le_bytes()), "0");
}

#[test]
fn a_timestamp_has_the_same_text_in_each_unit() {
    for ticks_per_second in [1_000, 1_000_000, 1_000_000_000] {
        let stored = (-ticks_per_second / 4i64).to_le_bytes();
        let timestamp = |is_utc| {
            Scalar(Timestamp {
                ticks_per_second,
                is_utc,
            })
        };
        assert_eq!(text(timestamp(false), &stored), "1969-12-31 23:59:59.75");
        assert_eq!(text(timestamp(true), &stored), "1969-12-31 23:59:59.75Z");
    }
}

#[test]
fn int96_reaches_beyond_64_bits_of_nanoseconds() {
    const LAST_JULIAN_DAY_OF_9999: i32 = 5_373_484;
    let stored = [
        &1i64.to_le_bytes()[..],
        &LAST_JULIAN_DAY_OF_9999.to_le_bytes(),
    ]
    .concat();
    assert_eq!(
        text(Meaning::Int96, &stored),
        "9999-12-31 00:00:00.000000001Z"
    );
}

#[test]
fn any_day_has_a_date() {
    assert_eq!(text(Scalar(Date), &19_753i32.to_le_bytes()), "2024-01-31");
    assert_eq!(text(Scalar(Date), &i32::MAX.to_le_bytes()), "5881580-07-11");
}

#[test]
fn a_uuid_has_hyphens() {
    let stored = 0x123e4567_e89b_12d3_a456_426614174000u128.to_be_bytes();
    assert_eq!(
        text(Meaning::Uuid, &stored),
        "123e4567-e89b-12d3-a456-426614174000"
    );
}
