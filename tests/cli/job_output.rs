//! What jobs leave beside their data is left out alike of folders, wildcards, lists and archives.

use crate::common::{Dir, counts, numbers, refuses};
use crate::folders::tree;

const QUERY: &str = "0f8fad5b-d9cb-469f-a165-70867728950e";

fn tar_of(dir: &Dir) {
    let mut archive = tar::Builder::new(Vec::new());
    archive.append_dir_all("t", dir.path("t")).unwrap();
    dir.write("t.tar", archive.into_inner().unwrap());
}

#[test]
fn side_files_are_no_data_however_they_are_given() {
    let manifest = format!("t/{QUERY}-manifest.csv");
    let files = [
        "t/data.csv",
        "t/data.csv.metadata",
        "t/.data.csv.crc",
        "t/_metadata",
        "t/_common_metadata",
        "t/_committed_12",
        "t/_temporary/0/part",
        &manifest,
    ];
    let dir = tree(&files.map(|name| (name, name)));
    tar_of(&dir);
    dir.write("list", files.join("\n"));
    dir.run("count t").prints("1\n");
    dir.run("count t.tar").prints("1\n");
    for named in [&*files.join(" "), "--files-from list"] {
        dir.run(&format!("count --strict {named}"))
            .warns("1\n", &["left out", "7 such"]);
    }
    dir.run("count t/_metadata t/_committed_12").prints("2\n");
}

#[test]
fn only_what_a_streaming_job_has_committed_counts() {
    let entry =
        |path| format!("v1\n{{\"path\":\"s3a://elsewhere/out/{path}\",\"action\":\"add\"}}");
    let dir = tree(&[
        ("t/k=a b/part-0", "a\n"),
        ("t/k=a b/part-1", "b\n"),
        ("t/k=c/part-0", "c\n"),
        ("t/k=c/part-1", "d\n"),
        ("t/_spark_metadata/9.compact", &entry("k=a%20b/part-0")),
        ("t/_spark_metadata/10", &entry("k=c/part-1")),
        ("t/_spark_metadata/.11.tmp", &entry("k=c/part-0")),
    ]);
    dir.run("count t")
        .warns("2\n", &["not committed", "2 such"]);
    dir.run("count t/k=c").warns("1\n", &["t/k=c/part-0"]);
    dir.run("count t/k=c/part-0 t/k=c/part-1")
        .warns("1\n", &["not committed"]);
    dir.run("count t/k=c/part-0").prints("1\n");
    tar_of(&dir);
    dir.run("count t.tar")
        .fails(1, &["_spark_metadata", "extract"]);
    dir.write("t/_spark_metadata/11", "v2\n");
    dir.run("count t").fails(1, &["_spark_metadata/11"]);
}

#[test]
fn all_files_of_a_table_get_a_warning_once_it_may_have_old_ones() {
    let dir = tree(&[
        ("t/0.parquet", "a\nb\n"),
        ("t/1.parquet", "a\n"),
        (
            "t/_delta_log/00000000000000000000.json",
            r#"{"add":{"path":"0.parquet"}}"#,
        ),
    ]);
    let all = "count t/0.parquet t/1.parquet";
    dir.run(all).prints("2\n");
    dir.write(
        "t/_delta_log/00000000000000000001.json",
        r#"{"remove":{"path":"0.parquet"}}"#,
    );
    dir.run(all).warns("2\n", &["warning", "Delta"]);
    dir.run("count t/1.parquet --strict")
        .warns("1\n", &["note", "Delta"]);
}

#[test]
fn a_hard_link_in_a_tar_is_refused_only_where_it_would_change_the_answer() {
    let mut archive = tar::Builder::new(Vec::new());
    let mut header = tar::Header::new_gnu();
    header.set_size(8);
    archive
        .append_data(&mut header, "c=FR/dt=1/p", &b"u,x\na,1\n"[..])
        .unwrap();
    header.set_entry_type(tar::EntryType::Link);
    header.set_size(0);
    archive
        .append_link(&mut header, "c=FR/dt=2/p", "c=FR/dt=1/p")
        .unwrap();
    let archive = archive.into_inner().unwrap();
    counts(
        &archive,
        &["-c", "u", "-b", "c,x"],
        "c,x,distinct\nFR,1,1\n",
        &[],
    );
    counts(&archive, &["-c", "u", "-w", "dt>=1"], "1\n", &[]);
    for flag in ["--by=dt", "--where=dt=2", "--by=@file", "--rows"] {
        refuses(&archive, &["-c", "u", flag], &["dt=2/p", "hard link"]);
    }
}

/// `text` as one of Hadoop's blocks, in chunks that `compress` makes.
fn hadoop_block(text: &[u8], compress: fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let mut block = (text.len() as u32).to_be_bytes().to_vec();
    for chunk in text.chunks(1000).map(compress) {
        block.extend((chunk.len() as u32).to_be_bytes());
        block.extend(chunk);
    }
    block
}

#[test]
fn hadoops_framing_is_read_and_checked() {
    let snappy: fn(&[u8]) -> Vec<u8> = |text| snap::raw::Encoder::new().compress_vec(text).unwrap();
    for compress in [snappy, lz4_flex::block::compress] {
        counts(hadoop_block(b"ann\nbob\nann\n", compress), &[], "2\n", &[]);
        let text = numbers(3000);
        let blocks = text
            .as_bytes()
            .chunks(2500)
            .flat_map(|block| hadoop_block(block, compress));
        let stream: Vec<_> = blocks.collect();
        counts(&stream, &["--exact"], "3000\n", &[]);
        refuses(&stream[..stream.len() - 1], &[], &["Hadoop", "cut short"]);
    }
}

#[test]
fn orc_is_refused_by_name_and_text_that_starts_like_it_is_not() {
    refuses(
        b"ORC\n\x0b\n\x03\0\0\0\x12\x04\x08\x02P\0",
        &["-c", "u"],
        &["ORC"],
    );
    counts("ORCID,name\n1,ann\n", &["-c", "name"], "1\n", &[]);
}

#[test]
fn names_that_only_resemble_side_files_are_data() {
    let files = [
        "t/a",
        "t/_committed_users.csv",
        "t/_metadata/b",
        "t/_started_at=1/c",
    ];
    let dir = tree(&files.map(|name| (name, name)));
    tar_of(&dir);
    dir.run("count t.tar").prints("4\n");
    dir.run(&format!("count {}", files.join(" "))).prints("4\n");
    dir.run("count t/a t/_metadata").prints("2\n");
    dir.run("count t").prints("2\n");
    dir.run("count t/a t/_SUCCESS").fails(1, &["_SUCCESS"]);
}

#[test]
fn a_side_of_an_overlap_is_never_left_out() {
    let dir = tree(&[("a", "x\n"), ("_temporary/b", "x\n")]);
    dir.run("overlap a _temporary/b").mentions("\n1,1,1,1,");
}
