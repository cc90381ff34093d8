use fastrand::Rng;

use super::oracle::{check_csv, check_csv_input, check_dialect, check_json, plain_csv, scan};
use super::{Backend, Dialect};

const AWKWARD: [&str; 14] = [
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
];

#[test]
fn awkward_records_at_every_offset_of_a_block_and_a_strip() {
    for case in AWKWARD {
        for lead in ["x", "\"x\""] {
            // The first line end is where the index of a chunk starts.
            for padding in (0..70).chain(2030..2055) {
                let text = format!("\n{lead},{}\n{case}", "y".repeat(padding));
                check_csv(text.as_bytes(), 1 << 20);
                check_csv(format!("{text}\n{}\n", "z".repeat(2100)).as_bytes(), 1 << 20);
            }
        }
    }
}

#[test]
fn awkward_records_cut_at_every_place() {
    for (first, second) in AWKWARD.iter().flat_map(|first| AWKWARD.map(|second| (first, second))) {
        (1..12).for_each(|size| check_csv(format!("{first}{second}").as_bytes(), size));
    }
}

#[test]
fn random_punctuation_in_every_dialect() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..2500 {
        let alphabet = [&b",,\n\"\"ab"[..], b",\n\r\"aaaaaaaaaaaaaaaa", b",;\n\r\"\\# a"][rng.usize(..3)];
        let text = (0..rng.usize(..300)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect::<Vec<_>>();
        check_csv_input(&[&[rng.u8(..), rng.u8(..)], &text[..]].concat());
    }
}

#[test]
fn long_well_formed_input_with_quoted_line_ends() {
    let mut rng = Rng::with_seed(2);
    let cells = ["a", "", "\"\"", "\"b,c\"", "\"\n\"", "\"x\"\"\r\n\"\"\"", "0123456789abcdef", "\"\"\"\"", "ü"];
    for _ in 0..150 {
        let text: String = (0..2000)
            .flat_map(|_| [cells[rng.usize(..cells.len())], [",", ",", "\n", "\r\n"][rng.usize(..4)]])
            .collect();
        check_csv(text.as_bytes(), [100, 3000, 1 << 20][rng.usize(..3)]);
    }
}

#[test]
fn other_dialects_give_these_cells() {
    let cases: [(Dialect, &str, &[&[&str]]); 5] = [
        (
            Dialect { delimiter: b"||".to_vec(), ..plain_csv() },
            "a||b|c||\"d||e\"\n||\n",
            &[&["a", "b|c", "d||e"], &["", ""]],
        ),
        (
            Dialect { escape: Some(b'\\'), ..plain_csv() },
            "a\\,b,\"c\\\"d\",e\\\nf,\\t\\\\\\N\n",
            &[&["a,b", "c\"d", "e\nf", "\t\\\\N"]],
        ),
        (Dialect { comment: Some(b'#'), ..plain_csv() }, "# it's \"open\na,#b\n\"\n#c\"\n", &[&["a", "#b"], &["\n#c"]]),
        (Dialect { skips_blanks: true, ..plain_csv() }, " a,  b, \"c, d\"\n", &[&[" a", "b", "c, d"]]),
        (Dialect { quote: Some(b'\''), ..plain_csv() }, "'a,''b',\"c\n", &[&["a,'b", "\"c"]]),
    ];
    for (dialect, text, expected) in cases {
        let records = scan(text.as_bytes(), &dialect, Backend::Scalar, 1 << 20).unwrap();
        let cells: Vec<Vec<_>> =
            records.iter().map(|(_, cells)| cells.iter().map(|cell| str::from_utf8(cell).unwrap()).collect()).collect();
        assert_eq!(cells, expected);
        (1..text.len()).for_each(|size| check_dialect(text.as_bytes(), &dialect, size));
    }
}

fn random_json(rng: &mut Rng, depth: usize) -> String {
    const SCALARS: [&str; 12] = [
        "0",
        "-12.5e+3",
        "12345678901234567",
        "true",
        "false",
        "null",
        "\"\"",
        "\"é\"",
        r#""a\"\\\/\n\u00e9""#,
        r#""\ud83d\ude00""#,
        "\"0123456789abcdefghij\"",
        "1.0",
    ];
    let (blank, count) = (["", "", " ", "\t "][rng.usize(..4)], rng.usize(..4));
    match if depth == 0 { 0 } else { rng.usize(..2 + depth) } {
        0 => {
            let member = |_| {
                format!(
                    "{blank}\"{}\"{blank}:{}",
                    ["a", "b", "c", "\\u0061", ""][rng.usize(..5)],
                    random_json(rng, depth + 1)
                )
            };
            format!("{{{}{blank}}}", (0..count).map(member).collect::<Vec<_>>().join(","))
        }
        1 => format!("[{}{blank}]", (0..count).map(|_| random_json(rng, depth + 1)).collect::<Vec<_>>().join(",")),
        _ => format!("{blank}{}{blank}", SCALARS[rng.usize(..SCALARS.len())]),
    }
}

#[test]
fn json_agrees_with_serde_whole_and_damaged() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..20_000 {
        let mut line = random_json(&mut rng, 0).into_bytes();
        check_json(&[&line, &b"\n"[..], random_json(&mut rng, 0).as_bytes()].concat());
        let whole = line.clone();
        let at = rng.usize(..line.len());
        check_json(&line[..at]);
        line[at] = rng.choice(*b"{}[]\",:\\ 0-.eu\x01\xff").unwrap();
        check_json(&[&line, &b"\n"[..], &whole].concat());
    }
}
