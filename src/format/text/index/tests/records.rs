//! Awkward and random text, which every back end must read as the oracle does.

use fastrand::Rng;

use super::oracle::{ONE_CHUNK, check_csv, check_csv_input};

/// Records with each kind of line end, misplaced and unclosed quotes, and NULs.
const AWKWARD: [&str; 16] = [
    "a,b\r\nc,d\r\n",
    "a\rb\r",
    "\"a\r\nb\",c\n",
    "\"a\"\"b\",\"\"\"\"\n",
    "a\"b,c\"\n",
    "\"a\"b\"c,d\n",
    "\"\",\"\"\n",
    "\"1,2\n3,4\n\",5\n",
    "a,\"\n\"\n\"\n\",b\n",
    "\n\n\r\r\n,\n",
    "a,b",
    "a,\"b\"",
    "a,\"b",
    "é,\0\n",
    "\0\0\0\"a\nb\",c\0",
    "\0a\r\0\0\nb\0\0c\n",
];

#[test]
fn awkward_records_at_every_offset_of_a_block_and_a_strip() {
    for case in AWKWARD {
        for lead in ["x", "\"x\""] {
            // The first line end is where the index of a chunk starts.
            for padding in (0..70).chain(2030..2055) {
                let text = format!("\n{lead},{}\n{case}", "y".repeat(padding));
                check_csv(text.as_bytes(), ONE_CHUNK);
                // With this much after it, the case lies in a whole strip.
                let longer = format!("{text}\n{}\n", "z".repeat(2100));
                check_csv(longer.as_bytes(), ONE_CHUNK);
            }
        }
    }
}

#[test]
fn awkward_records_cut_at_every_place() {
    for first in AWKWARD {
        for second in AWKWARD {
            let text = format!("{first}{second}");
            for size in 1..12 {
                check_csv(text.as_bytes(), size);
            }
        }
    }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

#[test]
fn random_punctuation_in_every_dialect() {
    const ALPHABETS: [&[u8]; 3] = [b",,\n\"\"ab", b",\n\r\"aaaaaaaaaaaaaaaa", b",;\n\r\"\\# a"];
    let mut rng = Rng::with_seed(1);
    for _ in 0..2500 {
        let alphabet = pick(&mut rng, &ALPHABETS);
        let length = rng.usize(..300);
        let text: Vec<u8> = (0..length).map(|_| pick(&mut rng, alphabet)).collect();
        let size_and_variant = [rng.u8(..), rng.u8(..)];
        check_csv_input(&[&size_and_variant, &text[..]].concat());
    }
}

#[test]
fn long_well_formed_input_with_quoted_line_ends() {
    const CELLS: [&str; 9] = [
        "a",
        "",
        "\"\"",
        "\"b,c\"",
        "\"\n\"",
        "\"x\"\"\r\n\"\"\"",
        "0123456789abcdef",
        "\"\"\"\"",
        "ü",
    ];
    let mut rng = Rng::with_seed(2);
    for _ in 0..150 {
        let mut text = String::new();
        for _ in 0..2000 {
            text.push_str(pick(&mut rng, &CELLS));
            text.push_str(pick(&mut rng, &[",", ",", "\n", "\r\n"]));
        }
        let chunk_size = pick(&mut rng, &[100, 3000, ONE_CHUNK]);
        check_csv(text.as_bytes(), chunk_size);
    }
}
