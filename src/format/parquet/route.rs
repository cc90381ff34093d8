//! Follows a path such as `[].sku` or `.color` through the schema of a nested column.

use parquet::basic::{ConvertedType, LogicalType, Repetition};
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};

use super::schema::{count_leaves, is_repeated};
use crate::format::header::EACH;

/// What is taken of one list or map on the way to a leaf.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Each,
    Index(usize),
    /// The value under this key. The keys are in that leaf.
    Key {
        key: String,
        leaf: usize,
    },
}

impl Step {
    pub(super) fn key_leaf(&self) -> Option<usize> {
        match *self {
            Self::Key { leaf, .. } => Some(leaf),
            Self::Each | Self::Index(_) => None,
        }
    }
}

/// One step from a type to one within it, whichever layout a writer has given it.
#[derive(Clone, Copy)]
pub(super) struct Hop<'s> {
    pub(super) to: Within<'s>,
    /// What it leads to may be null.
    pub(super) is_optional: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Within<'s> {
    Member(&'s Type),
    Element,
    MapKey,
    MapValue,
}

/// The way to a leaf, with a step for each of its repetition levels.
pub(super) struct Route {
    pub(super) leaf: usize,
    pub(super) steps: Vec<Step>,
}

/// A type in the schema.
#[derive(Clone, Copy)]
pub(super) struct Node<'s> {
    field: &'s Type,
    first_leaf: usize,
    /// It stands for one of the field's repetitions, and not for the list of all.
    is_element: bool,
}

/// What a node holds.
enum Shape<'s> {
    Leaf,
    Struct,
    List(Node<'s>),
    Map { key: Node<'s>, value: Node<'s> },
    Variant,
}

impl<'s> Node<'s> {
    pub(super) fn new(field: &'s Type, first_leaf: usize) -> Self {
        Self {
            field,
            first_leaf,
            is_element: false,
        }
    }

    /// Some writers mark it as repeated.
    pub(super) fn root_of(schema: &'s SchemaDescriptor) -> Self {
        Self::new(schema.root_schema(), 0).element()
    }

    fn element(self) -> Self {
        Self {
            is_element: true,
            ..self
        }
    }

    fn children(self) -> Vec<Self> {
        let mut next_leaf = self.first_leaf;
        let fields = if self.field.is_group() {
            self.field.get_fields()
        } else {
            &[]
        };
        let child_of = |field: &'s TypePtr| {
            let child = Self::new(field, next_leaf);
            next_leaf += count_leaves(field);
            child
        };
        fields.iter().map(child_of).collect()
    }

    /// It follows the format's rules for the layouts of older writers.
    fn shape(self) -> Shape<'s> {
        let info = self.field.get_basic_info();
        if is_repeated(self.field) && !self.is_element {
            return Shape::List(self.element());
        } else if self.field.is_primitive() {
            return Shape::Leaf;
        } else if matches!(info.logical_type_ref(), Some(LogicalType::Variant(_))) {
            return Shape::Variant;
        }
        let is_list = info.converted_type() == ConvertedType::LIST;
        let is_map = matches!(
            info.converted_type(),
            ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE
        );
        let entries = match self.children()[..] {
            [only] if (is_list || is_map) && is_repeated(only.field) => only,
            _ => return Shape::Struct,
        };
        let name = entries.field.name();
        let is_legacy = name == "array" || name == format!("{}_tuple", self.field.name());
        match entries.children()[..] {
            [key, value] if is_map && matches!(key.shape(), Shape::Leaf) => {
                Shape::Map { key, value }
            }
            [only] if !is_legacy && !is_repeated(only.field) => Shape::List(only),
            _ => Shape::List(entries.element()),
        }
    }

    /// `None` unless `path` ends at a leaf.
    pub(super) fn route(self, path: &str) -> Option<Route> {
        let after = |step: Step, inner: Self, rest: &str| {
            let mut route = inner.route(rest)?;
            route.steps.insert(0, step);
            Some(route)
        };
        match self.shape() {
            Shape::Leaf => path.is_empty().then(|| Route {
                leaf: self.first_leaf,
                steps: Vec::new(),
            }),
            Shape::Struct => splits(path).find_map(|(name, rest)| {
                let mut children = self.children().into_iter();
                children
                    .find(|child| child.field.name() == name)?
                    .route(rest)
            }),
            Shape::List(element) => match path.strip_prefix(EACH) {
                Some(rest) => after(Step::Each, element, rest),
                None => splits(path).find_map(|(index, rest)| {
                    after(Step::Index(index.parse().ok()?), element, rest)
                }),
            },
            Shape::Map { value, .. } => splits(path).find_map(|(key, rest)| {
                let key = key.to_owned();
                let leaf = self.first_leaf;
                after(Step::Key { key, leaf }, value, rest)
            }),
            Shape::Variant => None,
        }
    }

    /// Gives `visit` the number of each leaf that can be read, and the hops to it, after `hops`.
    pub(super) fn visit_leaves(
        self,
        hops: &mut Vec<Hop<'s>>,
        visit: &mut impl FnMut(usize, &[Hop<'s>]),
    ) {
        let inner = match self.shape() {
            Shape::Leaf => return visit(self.first_leaf, hops),
            Shape::Struct => self
                .children()
                .into_iter()
                .map(|child| (Within::Member(child.field), child))
                .collect(),
            Shape::List(element) => vec![(Within::Element, element)],
            Shape::Map { key, value } => vec![(Within::MapKey, key), (Within::MapValue, value)],
            Shape::Variant => Vec::new(),
        };
        for (to, node) in inner {
            let info = node.field.get_basic_info();
            let is_optional = info.has_repetition() && info.repetition() == Repetition::OPTIONAL;
            hops.push(Hop { to, is_optional });
            node.visit_leaves(hops, visit);
            hops.pop();
        }
    }

    /// The path to each leaf that can be read, with `KEY` for the key of a map.
    pub(super) fn paths(self) -> Vec<String> {
        let after = |start: &str, inner: Self| {
            let paths = inner.paths().into_iter();
            paths
                .map(|rest| format!("{start}{rest}"))
                .collect::<Vec<_>>()
        };
        match self.shape() {
            Shape::Leaf => vec![String::new()],
            Shape::Struct => {
                let of_child = |child: Self| after(&format!(".{}", child.field.name()), child);
                self.children().into_iter().flat_map(of_child).collect()
            }
            Shape::List(element) => after(EACH, element),
            Shape::Map { value, .. } => after(".KEY", value),
            Shape::Variant => Vec::new(),
        }
    }
}

/// The ways to read `path` as a dot, a name and the rest. A name may hold dots, but no `[]`.
fn splits(path: &str) -> impl Iterator<Item = (&str, &str)> {
    let text = path.strip_prefix('.');
    text.into_iter().flat_map(|text| {
        let longest = text.find(EACH).unwrap_or(text.len());
        let dots = text[..longest].match_indices('.').map(|(dot, _)| dot);
        dots.chain([longest]).map(|end| text.split_at(end))
    })
}
