//! The wanted paths as a graph to walk beside the JSON.
//!
//! A dot may separate two keys or be part of one, so `a.b` finds both `{"a":{"b":1}}` and
//! `{"a.b":1}`. Each path, and each prefix of it that ends at a dot, is a node with an edge to
//! every longer one:
//!
//! ```text
//! root ── "a" ──> a ── "b" ──> a.b
//!   └───────── "a.b" ──────────^
//! ```

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use ahash::AHashMap;
use bumpalo::Bump;

use crate::base::bytes::same_bytes;
use crate::base::utf8::{as_text, text_chunks};

/// The number of the node that stands for a line's whole object.
pub(super) const ROOT: usize = 0;

/// Up to so many edges, looking at each is quicker than hashing a key.
const MAX_LISTED_EDGES: usize = 8;

/// The paths that a query wants. Path `n` fills cell `n` of a row. All workers share it.
pub(crate) struct Paths {
    /// A node is known by its position here.
    pub(super) nodes: Vec<Node>,
    /// The node of each prefix. The root is left out: its prefix is empty, but so is that of the
    /// key `""`.
    by_prefix: AHashMap<String, usize>,
    /// For each path, whether any line has had it.
    seen: Vec<AtomicBool>,
}

/// A path or a prefix of one.
#[derive(Default)]
pub(super) struct Node {
    /// While they are few.
    edges: Vec<Edge>,
    /// Otherwise, the child for each key.
    many_edges: AHashMap<Vec<u8>, usize>,
    /// The cells that take this node's value.
    pub(super) cells: Vec<usize>,
    /// The cells whose paths lead through this node.
    pub(super) cells_below: Vec<usize>,
}

/// A key that leads from one node to another.
struct Edge {
    key: Vec<u8>,
    child: usize,
}

/// A node whose prefix the path at hand starts with.
struct Ancestor {
    node: usize,
    /// Where the rest of the path starts, after that prefix and its dot.
    rest: usize,
}

impl Node {
    /// The node to which `key` leads from this one.
    #[inline(always)]
    pub(super) fn child(&self, key: &[u8]) -> Option<usize> {
        if !self.many_edges.is_empty() {
            return self.many_edges.get(key).copied();
        }
        let edge = self.edges.iter().find(|edge| same_bytes(&edge.key, key))?;
        Some(edge.child)
    }

    /// Adds an edge for each key that is spelled `name`.
    fn link(&mut self, name: &str, child: usize) {
        for key in [name.into()].into_iter().chain(unspell(name)) {
            self.edges.push(Edge { key, child });
        }
        if self.edges.len() > MAX_LISTED_EDGES || !self.many_edges.is_empty() {
            for Edge { key, child } in self.edges.drain(..) {
                self.many_edges.entry(key).or_insert(child);
            }
        }
    }
}

impl Paths {
    pub(crate) fn new(paths: Vec<String>) -> Self {
        let mut graph = Self {
            nodes: vec![Node::default()],
            by_prefix: AHashMap::new(),
            seen: paths.iter().map(|_| AtomicBool::new(false)).collect(),
        };
        for (cell, path) in paths.iter().enumerate() {
            graph.add_path(path, cell);
        }
        graph
    }

    fn add_path(&mut self, path: &str, cell: usize) {
        let mut ancestors = vec![Ancestor {
            node: ROOT,
            rest: 0,
        }];
        for (dot, _) in path.match_indices('.') {
            let node = self.find_or_add_node(&path[..dot], &ancestors);
            self.nodes[node].cells_below.push(cell);
            ancestors.push(Ancestor {
                node,
                rest: dot + 1,
            });
        }
        let node = self.find_or_add_node(path, &ancestors);
        self.nodes[node].cells.push(cell);
    }

    /// The node for `prefix`. A new one gets an edge from each of its ancestors.
    fn find_or_add_node(&mut self, prefix: &str, ancestors: &[Ancestor]) -> usize {
        if let Some(&known) = self.by_prefix.get(prefix) {
            return known;
        }
        let node = self.nodes.len();
        self.nodes.push(Node::default());
        self.by_prefix.insert(prefix.to_owned(), node);
        for ancestor in ancestors {
            self.nodes[ancestor.node].link(&prefix[ancestor.rest..], node);
        }
        node
    }

    /// The number of paths.
    pub(crate) fn len(&self) -> usize {
        self.seen.len()
    }

    /// Notes that a line has had the paths that end at `node`.
    pub(super) fn mark_seen(&self, node: usize) {
        for &cell in &self.nodes[node].cells {
            self.seen[cell].store(true, Ordering::Relaxed);
        }
    }

    /// Whether any line has had the path of `cell`, of those whose reader has been dropped.
    pub(crate) fn is_seen(&self, cell: usize) -> bool {
        self.seen[cell].load(Ordering::Relaxed)
    }
}

/// Appends `key` to `path`, with each byte that is not UTF-8 as `\xHH`, so that a path can name it.
pub(super) fn spell(key: &[u8], path: &mut String, arena: &Bump) {
    for chunk in text_chunks(arena.alloc_slice_copy(key)) {
        path.push_str(chunk.valid());
        for byte in chunk.invalid() {
            write!(path, "\\x{byte:02x}").ok();
        }
    }
}

/// The key that [`spell`] writes as `name`, if that key is not UTF-8.
pub(super) fn unspell(name: &str) -> Option<Vec<u8>> {
    let mut parts = name.split("\\x");
    let mut key = parts.next()?.as_bytes().to_vec();
    for part in parts {
        if let Some(digits) = part.get(..2)
            && let Ok(byte @ 0x80..) = u8::from_str_radix(digits, 16)
        {
            key.push(byte);
            key.extend_from_slice(&part.as_bytes()[2..]);
        } else {
            key.extend_from_slice(b"\\x");
            key.extend_from_slice(part.as_bytes());
        }
    }
    if as_text(&mut key).is_ok() {
        return None;
    }
    Some(key)
}
