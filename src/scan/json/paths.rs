//! The wanted paths as a graph to walk beside the JSON.
//!
//! A dot may separate two keys or be part of one, so `a.b` finds both `{"a":{"b":1}}` and `{"a.b":1}`. Each prefix
//! of a path that ends at a dot is a node, with an edge to every longer one.

use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::Value;

use crate::bytes::same_bytes;

pub(super) const ROOT: usize = 0;

pub(crate) struct Paths {
    pub(super) nodes: Vec<Node>,
    seen: Vec<AtomicBool>,
}

#[derive(Default)]
pub(super) struct Node {
    prefix: String,
    children: Vec<(Vec<u8>, usize)>,
    /// The cells that take this node's value.
    pub(super) cells: Vec<usize>,
    pub(super) cells_below: Vec<usize>,
}

impl Node {
    #[inline(always)]
    pub(super) fn child(&self, key: &[u8]) -> Option<usize> {
        self.children.iter().find(|(name, _)| same_bytes(name, key)).map(|&(_, child)| child)
    }
}

impl Paths {
    pub(in crate::scan) fn new(paths: Vec<String>) -> Self {
        let mut nodes = vec![Node::default()];
        for (cell, path) in paths.iter().enumerate() {
            // Each node passed so far, and where in the path the key after it starts.
            let mut above = vec![(ROOT, 0)];
            for end in path.match_indices('.').map(|(dot, _)| dot).chain([path.len()]) {
                let prefix = &path[..end];
                let known = nodes.iter().skip(1).position(|node| node.prefix == prefix);
                let node = known.map_or(nodes.len(), |position| position + 1);
                if known.is_none() {
                    nodes.push(Node { prefix: prefix.to_owned(), ..Node::default() });
                    above
                        .iter()
                        .for_each(|&(parent, start)| nodes[parent].children.push((path[start..end].into(), node)));
                }
                if end == path.len() { &mut nodes[node].cells } else { &mut nodes[node].cells_below }.push(cell);
                above.push((node, end + 1));
            }
        }
        Self { nodes, seen: paths.iter().map(|_| AtomicBool::new(false)).collect() }
    }

    pub(in crate::scan) fn len(&self) -> usize {
        self.seen.len()
    }

    /// Takes a flag for each node.
    pub(super) fn mark_seen(&self, nodes_seen: impl Iterator<Item = bool>) {
        for (node, _) in self.nodes.iter().zip(nodes_seen).filter(|&(_, seen)| seen) {
            node.cells.iter().for_each(|&cell| self.seen[cell].store(true, Ordering::Relaxed));
        }
    }

    pub(in crate::scan) fn has_seen(&self, cell: usize) -> bool {
        self.seen[cell].load(Ordering::Relaxed)
    }
}

/// The paths to the leaves of these lines, each once.
pub(in crate::scan) fn paths_in<'a>(lines: impl Iterator<Item = &'a [u8]>) -> Vec<String> {
    fn collect(value: &Value, path: &str, found: &mut dyn FnMut(&str)) {
        match value {
            Value::Object(members) if path.is_empty() || !members.is_empty() => {
                for (key, member) in members {
                    collect(member, &if path.is_empty() { key.clone() } else { format!("{path}.{key}") }, found);
                }
            }
            _ => found(path),
        }
    }
    let (mut paths, mut known) = (Vec::new(), ahash::AHashSet::new());
    for value in lines.filter_map(|line| serde_json::from_slice(line).ok()).filter(Value::is_object) {
        collect(&value, "", &mut |path| {
            if !known.contains(path) {
                known.insert(path.to_owned());
                paths.push(path.to_owned());
            }
        });
    }
    paths
}
