//! The fast paths against the general parser, on cells with one byte changed at random.

use fastrand::Rng;

use super::{labels_of, options_in};
use crate::time::bucketer::Bucketer;
use crate::time::year::Years;
use crate::time::{Moment, TimeOptions, TimeReader, Unit, written};

const FAST_FORMS: [&str; 6] = [
    "2024-02-29 23:59:59",
    "2023-12-31T19:00:00Z",
    "2024-01-31",
    "2024-01-31 23:05:00.5-01:00",
    "[29/Feb/2024:23:59:59 -1100]",
    "31/Dec/2023:19:00:00 +0530",
];

fn mutated_cells() -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(2);
    let mut cells = Vec::new();
    for _ in 0..30_000 {
        let mut cell = rng.choice(FAST_FORMS).unwrap().as_bytes().to_vec();
        let index = rng.usize(..cell.len());
        cell[index] = rng.choice(*b"0123456789:-T/Z+.;\xb0").unwrap();
        cells.push(cell);
    }
    cells
}

fn read_by_general_parser(cell: &[u8]) -> Option<Moment> {
    let years = Years::default();
    let fields = written::parse(cell)?;
    let day = fields.month_day(None, &years).ok()?;
    let year = years.complete(fields.year, day.month).ok()?;
    fields.moment(year, day).ok()
}

#[test]
fn times_agree_with_the_general_parser() {
    let mut times = TimeReader::new(&options_in("UTC"));
    for cell in mutated_cells() {
        let expected = read_by_general_parser(&cell);
        assert_eq!(times.read(&cell).ok(), expected, "{}", cell.escape_ascii());
    }
}

#[test]
fn labels_agree_with_the_general_parser() {
    let mut bucketer = Bucketer::new(Unit::Day);
    let mut times = TimeReader::new(&options_in("UTC"));
    for cell in mutated_cells() {
        let expected = read_by_general_parser(&cell)
            .and_then(|moment| Unit::Day.label(moment.seconds))
            .map(|label| label.to_string())
            .unwrap_or_default();
        let labels = labels_of(&[&cell], &mut bucketer, &mut times);
        assert_eq!(labels[0], expected, "{}", cell.escape_ascii());
    }
}

/// The labels of many cells at once, which is when the fast paths and the caches come in.
fn labels_in_bulk(cells: &[String], unit: Unit, options: &TimeOptions) -> Vec<String> {
    let cells: Vec<_> = cells.iter().map(String::as_bytes).collect();

    let mut times = TimeReader::new(options);
    labels_of(&cells, &mut Bucketer::new(unit), &mut times)
}

#[test]
fn times_in_bulk_get_the_labels_that_jiff_prints() {
    let spellings = [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.123Z",
        "%Y-%m-%dT%H:%M:%S+00:00",
        "%Y/%m/%d %H:%M",
        "%b %-d, %Y %-I:%M:%S %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%d %b %Y %H:%M:%S.5",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let start = jiff::civil::date(2024, 2, 27).at(0, 0, 0, 0);
    let times: Vec<_> = (0..6000)
        .map(|_| start + jiff::SignedDuration::from_secs(random.i64(0..5 * 86_400)))
        .collect();
    let print = |format| -> Vec<_> {
        let texts = times.iter().map(|time| time.strftime(format).to_string());
        texts.collect()
    };
    for spelling in spellings {
        for (unit, label) in [
            (Unit::Minute, "%Y-%m-%d %H:%M"),
            (Unit::Hour, "%Y-%m-%d %H:00"),
            (Unit::Week, "%G-W%V"),
        ] {
            let found = labels_in_bulk(&print(spelling), unit, &TimeOptions::default());
            assert!(found == print(label), "{spelling} {unit:?}");
        }
    }
}

#[test]
fn a_reader_that_has_seen_many_times_reads_each_as_a_new_one_does() {
    let spellings = [
        (None, "2024/03/31 0H:M:S Europe/Paris"),
        (None, "2024/10/06 0H:M:S Australia/Lord_Howe"),
        (None, "31 Dec 2016 2H:M:S +05:30"),
        (None, "1 Jan 69 H:M"),
        (Some("%Y:%m:%d %H:%M"), "2024:0H:M 1H:S"),
        (Some("%d.%m.%Y %H:%S:%M"), "31.01.2024 1H:M:S"),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for (format, spelling) in spellings {
        let options = TimeOptions {
            format: format.map(|format| format.parse().unwrap()),
            ..TimeOptions::default()
        };
        let mut seasoned = TimeReader::new(&options);
        for _ in 0..4000 {
            let cell = spelling
                .replace("H:", &format!("{}:", random.u8(0..6)))
                .replace(":M", &format!(":{:02}", random.u8(0..62)))
                .replace(":S", &format!(":{:02}", random.u8(0..62)));
            let mut fresh = TimeReader::new(&options);
            let cell_bytes = cell.as_bytes();
            assert_eq!(seasoned.read(cell_bytes), fresh.read(cell_bytes), "{cell}");
            assert_eq!(
                seasoned.take_caveats().len(),
                fresh.take_caveats().len(),
                "{cell}"
            );
        }
    }
}
