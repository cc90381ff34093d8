//! Narrows a selection to the rows that pass the filters, as their [`Clause`]s combine them.

use super::pair_filter::PairTest;
use super::tools::Tools;
use super::unnest::Unnester;
use super::value_filter::{ParsedNumbers, ValueTest};
use crate::base::error::Result;
use crate::column::{Batch, PerEntry, Recorder, Selection};
use crate::plan::{Clause, Plan, Scope};

/// One worker's filters for one file.
pub(super) struct Filters<'p> {
    filters: Vec<Filter<'p>>,
}

struct Filter<'p> {
    clause: Clause,
    test: Test<'p>,
    /// Set if it tests the elements of a list. A row then passes if any of them does.
    unnester: Option<Unnester<'p>>,
}

enum Test<'p> {
    /// With its verdicts on the entries of a dictionary.
    Value(ValueTest<'p>, PerEntry<bool>),
    Pair(PairTest<'p>),
}

impl<'p> Filters<'p> {
    pub(super) fn new(plan: &'p Plan) -> Self {
        let of_values = plan
            .filters
            .iter()
            .enumerate()
            .map(|(number, filter)| Filter {
                clause: filter.clause,
                test: Test::Value(ValueTest::new(plan, number), PerEntry::default()),
                unnester: Unnester::new(plan, &[], &[filter.slot]),
            });
        let of_pairs = plan.pairs.iter().map(|&pair| Filter {
            clause: pair.clause,
            test: Test::Pair(PairTest { plan, pair }),
            unnester: Unnester::new(plan, &[], &pair.slots),
        });
        Self {
            filters: of_values.chain(of_pairs).collect(),
        }
    }

    fn clauses_of(&self, scope: Scope) -> impl Iterator<Item = Clause> {
        let clauses = self.filters.iter().map(|filter| filter.clause);
        clauses.filter(move |clause| clause.scope == scope)
    }

    pub(super) fn has_any(&self, scope: Scope) -> bool {
        self.clauses_of(scope).next().is_some()
    }

    /// Applies the filters of one scope. Afterwards `batch` is good only for the rows that pass, since
    /// a column of times that they parse stays parsed.
    pub(super) fn apply<'a>(
        &mut self,
        scope: Scope,
        batch: &mut Batch<'a>,
        selection: Selection<'a>,
        tools: &mut Tools,
        recorder: &mut Recorder,
    ) -> Result<Selection<'a>> {
        let clause_of = |alternative| Clause { scope, alternative };
        let selection = self.apply_all(clause_of(None), batch, selection, tools, recorder)?;
        let alternatives = Clause::count_alternatives(self.clauses_of(scope));
        if alternatives == 0 {
            return Ok(selection);
        }
        let passes = batch.arena.alloc_slice_fill_copy(batch.len(), false);
        for clause in (0..alternatives).map(Some).map(clause_of) {
            let passed = self.apply_all(clause, &mut batch.clone(), selection, tools, recorder)?;
            passed.mark(passes);
        }
        Ok(selection.narrow_to(Some(passes), batch.arena))
    }

    /// Keeps the rows that pass all filters that have this clause.
    fn apply_all<'a>(
        &mut self,
        clause: Clause,
        batch: &mut Batch<'a>,
        mut selection: Selection<'a>,
        tools: &mut Tools,
        recorder: &mut Recorder,
    ) -> Result<Selection<'a>> {
        let mut numbers = ParsedNumbers::new();
        for filter in self
            .filters
            .iter_mut()
            .filter(|filter| filter.clause == clause)
        {
            let Some(unnester) = &mut filter.unnester else {
                selection = filter
                    .test
                    .narrow(batch, &mut numbers, selection, tools, recorder);
                continue;
            };
            let passes = batch.arena.alloc_slice_fill_copy(batch.len(), false);
            unnester.unnest(
                batch,
                selection,
                tools,
                recorder,
                |mut elements, tools, recorder| {
                    let numbers = &mut ParsedNumbers::new();
                    let passed = filter.test.narrow(
                        &mut elements.batch,
                        numbers,
                        elements.good_rows,
                        tools,
                        recorder,
                    );
                    Selection::Rows(elements.origins)
                        .take_rows(passed, elements.batch.arena)
                        .mark(passes);
                    Ok(())
                },
            )?;
            selection = selection.narrow_to(Some(passes), batch.arena);
        }
        Ok(selection)
    }
}

impl Test<'_> {
    fn narrow<'a>(
        &mut self,
        batch: &mut Batch<'a>,
        numbers: &mut ParsedNumbers<'a>,
        selection: Selection<'a>,
        tools: &mut Tools,
        recorder: &mut Recorder,
    ) -> Selection<'a> {
        match self {
            Self::Value(test, verdicts) => {
                test.narrow(verdicts, batch, numbers, selection, tools, recorder)
            }
            Self::Pair(test) => test.narrow(batch, selection, &mut tools.times, recorder),
        }
    }
}
