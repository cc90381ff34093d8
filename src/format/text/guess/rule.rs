//! What every table of guesses is made of.

use crate::base::findings::Kind;

/// One guess: if its evidence holds, its verdict applies.
///
/// The evidence is a function of a *case*, a struct with all that the rules of one table may go by.
/// It returns a `bool`, or an `Option` of what it found if the message has to show that.
pub(super) struct Rule<Evidence, Verdict> {
    /// Tests use it to check that this rule decided, and no other.
    #[cfg_attr(not(test), allow(dead_code))]
    pub(super) name: &'static str,
    pub(super) evidence: Evidence,
    pub(super) verdict: Verdict,
}

/// A rule in a table whose entries all speak for the same verdict.
pub(super) type Sign<Evidence> = Rule<Evidence, ()>;

/// What a rule tells the user. `text` is a function that words it.
pub(super) struct Message<Text> {
    pub(super) kind: Kind,
    pub(super) text: Text,
}

pub(super) const fn says<Text>(kind: Kind, text: Text) -> Message<Text> {
    Message { kind, text }
}

pub(super) const fn sign<Evidence>(name: &'static str, evidence: Evidence) -> Sign<Evidence> {
    Rule {
        name,
        evidence,
        verdict: (),
    }
}

impl<Evidence, Verdict> Rule<Evidence, Verdict> {
    #[inline(always)]
    pub(super) fn holds<Case>(&self, case: &Case) -> bool
    where
        Evidence: Fn(&Case) -> bool,
    {
        let holds = (self.evidence)(case);
        #[cfg(test)]
        super::tests::record_rule(self.name, holds);
        holds
    }
}

/// The verdict of the first rule that holds.
///
/// It is inlined so that the compiler can unroll a constant table into direct calls. That matters
/// for odd rows, since every row of a file may be one.
#[inline(always)]
pub(super) fn first_verdict<'r, Case, Verdict>(
    rules: &'r [Rule<impl Fn(&Case) -> bool, Verdict>],
    case: &Case,
) -> Option<&'r Verdict> {
    for rule in rules {
        if rule.holds(case) {
            return Some(&rule.verdict);
        }
    }
    None
}

/// The verdicts of all rules that hold, in the table's order.
pub(super) fn all_verdicts<'r, Case, Verdict>(
    rules: &'r [Rule<impl Fn(&Case) -> bool, Verdict>],
    case: &Case,
) -> Vec<&'r Verdict> {
    let holding = rules.iter().filter(|rule| rule.holds(case));
    holding.map(|rule| &rule.verdict).collect()
}

pub(super) fn any_holds<Case>(signs: &[Sign<impl Fn(&Case) -> bool>], case: &Case) -> bool {
    first_verdict(signs, case).is_some()
}

/// What the first rule that finds something has found, and that rule's verdict.
pub(super) fn first_found<'r, 'c, Case, Found, Verdict>(
    rules: &'r [Rule<impl Fn(&'c Case) -> Option<Found>, Verdict>],
    case: &'c Case,
) -> Option<(Found, &'r Verdict)> {
    for rule in rules {
        let found = (rule.evidence)(case);
        #[cfg(test)]
        super::tests::record_rule(rule.name, found.is_some());
        if let Some(found) = found {
            return Some((found, &rule.verdict));
        }
    }
    None
}
