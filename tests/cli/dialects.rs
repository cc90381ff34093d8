//! An ordinary file gives the count of its clean form with no flag, and a doubtful one gets a word about it.

use crate::common::{Dir, counts, lines, refuses};

const BY_CITY: [&str; 4] = ["-c", "user", "-b", "city"];
const EXPECTED: &str = "city,distinct\nParis,2\nRome,1\n";
const CLEAN: &str = "id,user,city\n1,ann,Paris\n2,bob,Paris\n3,ann,Rome\n4,ann,Paris\n";

#[test]
fn delimiters_and_line_ends() {
    for delimiter in [",", ";", "\t", "|", ", ", "; ", "||", "~|~", "::", "\x01"] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let content = CLEAN.replace(',', delimiter).replace('\n', line_end);
            counts(&content, &BY_CITY, EXPECTED, &[]);
            counts(&content, &["-c", "2", "--no-header"], "3\n", &[]);
        }
    }
    counts(CLEAN.replace(',', "<>"), &["-c", "user", "-d", "<>"], "2\n", &[]);
    counts("id, user\n1, \"ann, jr\"\n2,\"ann, jr\"\n3, bob\n", &["-c", "user"], "2\n", &[]);
    counts("n;price\n1;2,5\n2;3,5\n", &["-c", "2"], "2\n", &[]);
    counts("1,5;2\n3,5;2\n", &["-c", "1", "--no-header"], "2\n", &["';' fits as well", "--delimiter"]);
}

#[test]
fn padding_and_blank_rows() {
    let forms = [
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', ",,\n").replacen(",,\n", "\n", 1),
        CLEAN.replacen('\n', ",\n", 1),
        CLEAN.replace("Rome\n", "Rome\n\n,,\n \t\n , ,\n\"\",\"\",\"\"\n,,,,\n") + "\x1a",
        format!("\n\n{CLEAN}"),
        format!("sep=;\r\n{}", CLEAN.replace(',', ";")),
        format!("```csv\n{CLEAN}```\n"),
    ];
    for content in forms {
        counts(&content, &BY_CITY, EXPECTED, &[]);
        counts(&content, &["-c", "id"], "4\n", &[]);
    }
}

#[test]
fn a_preamble_is_skipped_and_said() {
    let preambles = [
        ("Visits in January\n", "line 2"),
        ("Visits,,\n,,\n", "line 3"),
        ("Visits, by user\nExported:,2024-02-01\n\n", "line 4"),
        ("# made by export.py\n# rows: 4, columns: 3, v: 1\n", "line 3"),
        ("Here is your table:\n\n```\n", "line 4"),
    ];
    for (preamble, line) in preambles {
        counts(format!("{preamble}{CLEAN}"), &BY_CITY, EXPECTED, &["header", line]);
        counts(format!("{preamble}{CLEAN}"), &["-c", "2"], "2\n", &["header", line]);
    }
    counts(format!("Here is your table:\n```\n{CLEAN}```\n"), &["-c", "id"], "4\n", &["line 3"]);
    let hidden = format!("x,y,z\n{CLEAN}");
    refuses(&hidden, &BY_CITY, &["no column 'user'", "--skip-lines 1"]);
    counts(&hidden, &["-c", "user", "--skip-lines", "1"], "2\n", &[]);
}

#[test]
fn a_header_that_is_a_guess_gets_a_warning() {
    counts(
        "Account,12345\nCurrency,EUR\n\nDate,Account\n2024-01-01,a\n2024-01-02,b\n",
        &["-c", "Account"],
        "2\n",
        &["line 4"],
    );
    let cases = [
        ("Account,main\n\nDate,Account\n2024-01-01,a\n", "Account", "--skip-lines 2"),
        ("# Exported today, by ann\nid,v\n1,a\n", "2", "--skip-lines 1"),
        ("Users\n\nuser\nann\nbob\n", "1", "--skip-lines 2"),
        ("user,\nann,x\nbob,y\n", "1", "line 2"),
        ("user\nauth0|a\nauth0|b\nauth0|c\n", "1", "line 2"),
        ("name,plan\nann,free\n\nbob,team\ncat,free\n", "Team", "line 4"),
    ];
    for (content, column, word) in cases {
        refuses(content, &["-c", column, "--strict"], &["header", word]);
    }
    counts("user,\nann,x\nbob,y\n", &["-c", "1", "--skip-lines", "0"], "2\n", &[]);
}

#[test]
fn a_delimiter_that_ids_may_hold_is_said_unless_the_query_confirms_it() {
    for (content, delimiter) in [("auth0|a\nauth0|b\n", "'|'"), ("fe80::1\nfe80::2\n", "'::'")] {
        counts(content, &["--no-header", "-c", "1"], "1\n", &[delimiter, "--delimiter"]);
        counts(content, &["--no-header", "-c", "1", "-d", ","], "2\n", &[]);
        counts(content, &["--no-header", "-c", "2"], "2\n", &[]);
    }
}

#[test]
fn comments() {
    let block = lines(700, |number| format!("# comment {number} of a long block"));
    counts(format!("{block}id;v\n1;a\n2;b\n"), &["-c", "v"], "2\n", &["line 701"]);
    counts(format!("{block}id\n1\n2\n"), &["-c", "1"], "2\n", &["line 701"]);
    counts("a,b\n1,2\n# by x,2024\n3,4\n", &["-c", "b"], "3\n", &["line 3", "--comment"]);
    refuses("# c\na,b\n1,2\n# note,\"odd\n3,4\n5,6\"\n7,8\n", &["-c", "a"], &["line 4", "--comment"]);
    let content = CLEAN.replace("2,bob", "# a note\n2,bob");
    counts(&content, &["-c", "id"], "4\n", &["line 3", "comment"]);
    counts(content.replace("note", "note, \"open"), &["-c", "id", "--comment", "#"], "4\n", &[]);
    counts("color,n\n#fff,1\n#000,2\n", &["-c", "color"], "2\n", &[]);
    counts(format!("#{CLEAN}"), &["-c", "id"], "4\n", &[]);
}

#[test]
fn quotes_and_escapes() {
    counts("'id','user'\n'1','a,b'\n'2','it''s'\n", &["-c", "user", "-w", "user=it's"], "1\n", &["single quotes"]);
    counts("id,user\n1,'tis\n2,o'clock\n3,'a'\n4,a\n", &["-c", "user"], "4\n", &[]);
    counts("id,user\n1,\"a \\\"b\\\", c\"\n2,d\n", &["-c", "id", "-w", "user=a \"b\", c"], "1\n", &["backslash"]);
    counts("id,path\n1,\"C:\\dir\\\"\n2,C:\\new\n", &["-c", "id", "-w", "path=C:\\new"], "1\n", &[]);
    counts("id\tsize\n1\t\"5 inch\n2\t6\"x\n3\t7\n", &["-c", "id"], "3\n", &["quotes as data"]);
    counts("a,b\n\"x,1\n\"y,2\n", &["-c", "a", "--no-quotes"], "2\n", &[]);
    counts("1\ta\\\tb\n2\ta\\\nb\n3\tc\n", &["-c", "2", "--no-header"], "3\n", &["backslash"]);
}

#[test]
fn postgres_copy_text() {
    let dump = "1\t\"open\n2\t\\N\n3\t\\\\N\n4\ta\\tb\n5\tshut\"\n\\.\n";
    counts(dump, &["--no-header", "--null", "\\N", "-c", "1", "-c", "2"], "column,distinct\n1,5\n2,4\n", &[]);
    counts(dump, &["--no-header", "--null", "\\N", "-c", "1", "-w", "2=a\tb"], "1\n", &[]);
}

#[test]
fn one_column() {
    counts("tags\na;b\nc;d\na;b\n\n\"\"\n", &["-c", "tags"], "2\n", &[]);
    counts("tags\na\n\n\"\"\n", &["-c", "1", "--keep-empty"], "2\n", &[]);
    refuses("name\nSmith, J\nDoe, J\n", &["-c", "name"], &["line 2", "2 fields", "--delimiter"]);
}

#[test]
fn joined_files() {
    let marked = format!("\u{feff}{}", CLEAN.replacen("id", "\"id\"", 1));
    for column in ["id", "user"] {
        let expected = if column == "id" { "4\n" } else { "2\n" };
        counts([CLEAN, CLEAN, &marked].concat(), &["-c", column], expected, &["line 6", "header", "2 such rows"]);
    }
    counts("\u{feff}a\nb\n\u{feff}a\n", &[], "2\n", &[]);
    refuses(format!("{CLEAN}user,id,city\ncy,5,Rome\n"), &["-c", "user"], &["line 6", "another order"]);
    counts("sep=;\nu;v\n1;2\n\u{feff}sep=;\nu;v\n3;4\nsep=;\n", &["-c", "u"], "2\n", &["header"]);
    counts("a,b\na,1\nb,2\n", &["-c", "a"], "2\n", &[]);
}

#[test]
fn each_warning_comes_once_and_is_an_error_under_strict() {
    let cases: [(&str, &str, &[&str]); 7] = [
        ("k,v\n1,\"a\"b\n1,\"c\"d\n", "k,distinct\n1,2\n", &["line 2", "mid-field", "2 such cells"]),
        ("k,v\n1,a\n1, a\n1,a\u{a0}\n", "k,distinct\n1,3\n", &["line 3", "--trim", "2 such cells"]),
        ("k,v\nfr,a\nFR,a\n", "k,distinct\nFR,1\nfr,1\n", &["'FR' and 'fr'", "--ignore-case"]),
        ("k,v\né,a\ne\u{301},a\n", "k,distinct\ne\u{301},1\né,1\n", &["--normalize"]),
        ("k,v\nb,a\nb ,a\n", "k,distinct\nb,1\nb ,1\n", &["--trim"]),
        ("k,v\nA,1\nTotal,9\n\n", "k,distinct\nA,1\nTotal,1\n", &["line 3", "totals"]),
        ("k,v\n1,a\n2\n3\n", "k,distinct\n1,1\n2,0\n3,0\n", &["line 3", "1 field", "2 such rows"]),
    ];
    for (content, expected, words) in cases {
        counts(content, &["-c", "v", "-b", "k"], expected, words);
        assert_eq!(Dir::new().pipe("count -c v -b k", content).stderr.lines().count(), 1);
        counts(content, &["-c", "v", "-b", "k", "-q"], expected, &[]);
        refuses(content, &["-c", "v", "-b", "k", "--strict"], &[words[0], "--strict"]);
    }
    counts("k,v\nTotal,1\nA,9\n", &["-c", "v"], "2\n", &[]);
    counts("k,v\nFR ,1\n", &["-c", "v", "-w", "k=FR"], "0\n", &["'FR '", "--trim"]);
    counts("17,a\n18,b\n", &["-c", "2"], "1\n", &["'17'", "--no-header"]);
}

#[test]
fn a_header_may_be_longer_than_the_sample() {
    let content = format!("{},v\n{}", "h".repeat(3 << 20), lines(10, |number| format!("x,{number}")));
    counts(content, &["-c", "v"], "10\n", &[]);
}

#[test]
fn verbose_says_what_was_detected() {
    let run = Dir::with("in", CLEAN.replace(',', ";")).run("count in -c user --verbose");
    run.warns("2\n", &["UTF-8", "delimiter ';'", "3 columns", "exact, 4 rows"]);
}
