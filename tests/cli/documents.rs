//! Runs every `console` block of the README and the manual, and follows every link.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::common::{Dir, on_terminal, repository_file};

/// Before a block, this says that it shows what a terminal of 80 columns does.
const ON_TERMINAL: &str = "<!-- on a terminal -->\n";

/// A command in a `console` block, and what the page shows under it.
struct Example {
    command: String,
    expected: String,
    is_on_terminal: bool,
}

impl Example {
    fn run(&self, dir: &Dir) -> String {
        let command = &self.command;
        if self.is_on_terminal {
            let script = format!("export NO_COLOR=1; {command} 2>/dev/null");
            on_terminal(dir, &script, 80)
        } else {
            dir.shell(&format!("exec 2>&1; {command}")).stdout
        }
    }
}

fn examples_in(page: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    for (start, fence) in page.match_indices("```console") {
        let block = page[start + fence.len()..].split("\n```").next().unwrap();
        for text in block.split("\n$ ").skip(1) {
            // A backslash at the end of a line continues the command.
            let text = text.replace("\\\n", "") + "\n";
            let (command, expected) = text.split_once('\n').unwrap();
            examples.push(Example {
                command: command.to_owned(),
                expected: expected.to_owned(),
                is_on_terminal: page[..start].ends_with(ON_TERMINAL),
            });
        }
    }
    examples
}

fn folder_with_samples() -> Dir {
    let dir = Dir::new();
    let samples = repository_file("samples");
    for entry in WalkDir::new(&samples) {
        let sample = entry.unwrap().into_path();
        let copy = dir
            .path("samples")
            .join(sample.strip_prefix(&samples).unwrap());
        if sample.is_dir() {
            fs::create_dir(copy).unwrap();
        } else {
            fs::copy(sample, copy).unwrap();
        }
    }
    dir
}

/// Checks the examples of a page, in order and in one folder. Returns how many there are.
fn check_page(path: &Path) -> usize {
    let examples = examples_in(&fs::read_to_string(path).unwrap());
    let dir = folder_with_samples();
    for example in &examples {
        let printed = example.run(&dir);
        let place = format!("{}: {}", path.display(), example.command);
        assert_eq!(printed.trim_end(), example.expected.trim_end(), "{place}");
    }
    examples.len()
}

#[test]
fn the_examples_of_the_readme_print_what_they_show() {
    let examples = check_page(&repository_file("README.md"));
    assert!(examples >= 3, "only {examples} examples were found");
}

fn manual_pages() -> Vec<PathBuf> {
    let entries = repository_file("docs").read_dir().unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths
}

#[test]
fn the_examples_of_the_manual_print_what_they_show() {
    let examples: usize = manual_pages().iter().map(|page| check_page(page)).sum();
    assert!(examples >= 20, "only {examples} examples were found");
}

/// The anchors that GitHub makes of a page's headings.
fn anchors_in(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    let mut anchors = Vec::new();
    for heading in text.lines().filter(|line| line.starts_with('#')) {
        let mut anchor = heading.trim_start_matches(['#', ' ']).to_lowercase();
        anchor.retain(|character| character.is_alphanumeric() || " -_".contains(character));
        anchors.push(anchor.replace(' ', "-"));
    }
    anchors
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut pages = manual_pages();
    pages.extend(["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(repository_file));
    let mut broken = Vec::new();
    for page in pages {
        for rest in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let (link, _) = rest.split_once(')').unwrap();
            let (name, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = match name {
                // The packaged crate has no such folder.
                _ if name.starts_with(".ci/") => continue,
                "" => page.clone(),
                _ => page.with_file_name(name),
            };
            let has_anchor = || anchors_in(&target).iter().any(|each| each == anchor);
            if !target.exists() || !(anchor.is_empty() || has_anchor()) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
