//! Random lines, whole and damaged, against `serde_json`.

use fastrand::Rng;

use super::oracle::check_json;

/// How many lines each test tries.
const LINES: usize = 20_000;
const BLANKS: [&str; 4] = ["", "", " ", "\t "];
const KEYS: [&str; 5] = ["a", "b", "c", "\\u0061", ""];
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

fn random_line(rng: &mut Rng) -> Vec<u8> {
    random_object(rng, 0).into_bytes()
}

/// The deeper it stands, the likelier it is a scalar.
fn random_value(rng: &mut Rng, depth: usize) -> String {
    match rng.usize(..2 + depth) {
        0 => random_object(rng, depth),
        1 => random_array(rng, depth),
        _ => random_scalar(rng),
    }
}

fn random_object(rng: &mut Rng, depth: usize) -> String {
    let blank = rng.choice(BLANKS).unwrap();
    let mut members = Vec::new();
    for _ in 0..rng.usize(..4) {
        let key = rng.choice(KEYS).unwrap();
        let value = random_value(rng, depth + 1);
        members.push(format!("{blank}\"{key}\"{blank}:{value}"));
    }
    format!("{{{}{blank}}}", members.join(","))
}

fn random_array(rng: &mut Rng, depth: usize) -> String {
    let blank = rng.choice(BLANKS).unwrap();
    let mut elements = Vec::new();
    for _ in 0..rng.usize(..4) {
        elements.push(random_value(rng, depth + 1));
    }
    format!("[{}{blank}]", elements.join(","))
}

fn random_scalar(rng: &mut Rng) -> String {
    let blank = rng.choice(BLANKS).unwrap();
    let scalar = rng.choice(SCALARS).unwrap();
    format!("{blank}{scalar}{blank}")
}

#[test]
fn a_whole_line_is_read_as_serde_reads_it() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..LINES {
        let line = random_line(&mut rng);
        let other = random_line(&mut rng);
        check_json(&[line, other].join(&b'\n'));
    }
}

#[test]
fn a_line_that_is_cut_short_is_judged_as_serde_judges_it() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..LINES {
        let line = random_line(&mut rng);
        let length = rng.usize(..line.len());
        check_json(&line[..length]);
    }
}

#[test]
fn a_line_with_a_changed_byte_is_judged_as_serde_judges_it() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..LINES {
        let whole = random_line(&mut rng);
        let mut damaged = whole.clone();
        let at = rng.usize(..damaged.len());
        damaged[at] = rng.choice(*b"{}[]\",:\\ 0-.eu\x01\xff").unwrap();
        check_json(&[damaged, whole].join(&b'\n'));
    }
}
