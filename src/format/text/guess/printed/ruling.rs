//! The rules that are drawn above, below and across a printed table.

use std::ops::Range;

use crate::base::utf8::to_text;

/// What the length of a rule is made of.
const DASHES: &str = "-=─━═╌";
/// What may stand between the rules of two columns, other than a joint.
const GAPS: &str = " ,;\t~^";

/// A line that is a rule. Its places are counted in characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Ruling {
    /// Joints, such as `+` or `┼`, stand where the rows have bars.
    Jointed(Vec<usize>),
    /// Each column has a run of dashes, and `gap` stands between them.
    Runs { runs: Vec<Range<usize>>, gap: u8 },
}

impl Ruling {
    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        if !line.iter().all(|&byte| may_be_in_rule(byte)) {
            return None;
        }
        let line = to_text(line);
        let line = line.trim_end();
        if !line.contains(is_dash) {
            None
        } else if line.contains(is_joint) {
            parse_jointed(line)
        } else {
            parse_runs(line)
        }
    }
}

/// A quick test, which most rows fail within a few bytes.
fn may_be_in_rule(byte: u8) -> bool {
    !byte.is_ascii_alphanumeric()
}

pub(super) fn is_dash(c: char) -> bool {
    DASHES.contains(c)
}

fn is_joint(c: char) -> bool {
    let is_box_drawing = ('\u{2500}'..='\u{257f}').contains(&c);
    matches!(c, '+' | '|') || (is_box_drawing && !is_dash(c))
}

fn joints_of(line: &str) -> Vec<usize> {
    let joints = line.chars().enumerate().filter(|&(_, c)| is_joint(c));
    joints.map(|(at, _)| at).collect()
}

/// The parts between the joints, without the margins outside a border.
pub(super) fn parts_of(line: &str) -> impl Iterator<Item = &str> {
    let line = line.trim();
    let line = line.strip_prefix(is_joint).unwrap_or(line);
    let line = line.strip_suffix(is_joint).unwrap_or(line);
    line.split(is_joint).map(str::trim)
}

fn parse_jointed(line: &str) -> Option<Ruling> {
    // Markdown shows a column's alignment with colons.
    let mut parts = parts_of(line).map(|part| part.trim_matches(':'));
    let is_rule = parts.all(|part| !part.is_empty() && part.chars().all(is_dash));
    is_rule.then(|| Ruling::Jointed(joints_of(line)))
}

fn parse_runs(line: &str) -> Option<Ruling> {
    let gap = line.chars().find(|&c| !is_dash(c)).unwrap_or(' ');
    let mut runs: Vec<Range<usize>> = Vec::new();
    for (at, c) in line.chars().enumerate() {
        match runs.last_mut() {
            _ if c == gap => {}
            _ if !is_dash(c) => return None,
            Some(run) if run.end == at => run.end += 1,
            _ => runs.push(at..at + 1),
        }
    }
    let gap = u8::try_from(gap).ok()?;
    GAPS.contains(char::from(gap))
        .then_some(Ruling::Runs { runs, gap })
}

/// A border with the names in it, as ClickHouse draws one: `┌─id─┬─name─┐`.
pub(super) struct NamedBorder {
    pub(super) names: Vec<String>,
    pub(super) joints: Vec<usize>,
    pub(super) is_top: bool,
}

impl NamedBorder {
    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        let start = line.trim_ascii_start();
        let is_top = start.starts_with("┌".as_bytes());
        if !is_top && !start.starts_with("└".as_bytes()) {
            return None;
        }
        let line = to_text(line);
        let is_corner = |c: char| !c.is_ascii() && is_joint(c);
        let parts = line.trim().trim_matches(is_corner).split(is_corner);
        let names: Vec<_> = parts
            .map(|part| part.trim_matches('─').to_owned())
            .collect();
        let corners = line.chars().enumerate().filter(|&(_, c)| is_corner(c));
        let joints = corners.map(|(at, _)| at).collect();
        let has_names = names.iter().any(|name| !name.is_empty());
        has_names.then_some(Self {
            names,
            joints,
            is_top,
        })
    }
}
