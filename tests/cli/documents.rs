//! Runs every `console` block of the README and the manual, and compares what it prints.

use crate::common::{Dir, Run, repository_file, shell};
use crate::terminal::Terminal;

/// Before a block, this says that it shows what a terminal of 80 columns does.
const ON_TERMINAL: &str = "<!-- on a terminal -->\n";

/// The blocks of one page share a folder, which starts with a copy of `samples`.
fn check_page(path: &std::path::Path) -> usize {
    let (page, dir, mut commands) = (std::fs::read_to_string(path).unwrap(), Dir::new(), 0);
    std::fs::create_dir(dir.path("samples")).unwrap();
    for sample in repository_file("samples").read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(sample.path(), dir.path("samples").join(sample.file_name())).unwrap();
    }
    for (at, fence) in page.match_indices("```console") {
        let block = page[at + fence.len()..].split("\n```").next().unwrap();
        for example in block.split("\n$ ").skip(1) {
            let example = example.replace("\\\n", "") + "\n";
            let (line, expected) = example.split_once('\n').unwrap();
            let printed = match page[..at].ends_with(ON_TERMINAL) {
                true => {
                    Terminal::start(shell(&dir, "sh", &format!("export NO_COLOR=1; {line} 2>/dev/null")), 80).finish().0
                }
                false => Run::from(shell(&dir, "sh", &format!("exec 2>&1; {line}")).output().unwrap()).stdout,
            };
            assert_eq!(printed.trim_end(), expected.trim_end(), "{}: {line}", path.display());
            commands += 1;
        }
    }
    commands
}

#[test]
fn the_examples_print_what_they_show() {
    assert!(check_page(&repository_file("README.md")) >= 3);
    let pages = repository_file("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    assert!(
        pages
            .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
            .map(|path| check_page(&path))
            .sum::<usize>()
            >= 20
    );
}
