//! Joins statements and lines into lists.
//!
//! A clause goes on with the list of the last clause like it: one that assigns to the same array,
//! calls the same function, or is a row of numbers too. Within a list, a new *run* starts wherever
//! another table may start: at a label, a block, an empty line, or a subscript that comes again.

use std::collections::{HashMap, HashSet};

use super::{List, Lists, WIDEST_ROW};
use crate::check::literal::{Form, Literal, Span};
use crate::check::scan::Language;

/// The clauses of one list lie no more lines apart.
const MOST_LINES_BETWEEN: usize = 40;

/// A name with its subscripts.
#[derive(Default)]
pub(super) struct Target {
    pub span: Span,
    /// Without the subscripts.
    pub name: Vec<u8>,
    pub is_indexed: bool,
    /// A type stands before it, so its subscripts are sizes.
    pub is_declared: bool,
    /// The sum of the subscripts, if they are numbers.
    pub subscript: Option<u32>,
}

impl Target {
    pub fn spelling(&self, view: &[u8]) -> Vec<u8> {
        view[self.span.range()].iter().copied().filter(|&byte| byte != b' ').collect()
    }
}

/// An assignment, a call or a line. Its entries are the last that were read.
#[derive(Default)]
pub(super) struct Clause {
    /// The position of its first entry.
    pub first: usize,
    pub group: usize,
    /// `a = b = 0.5` has two.
    pub targets: Vec<Target>,
    /// The letters before its first entry.
    pub head: Vec<u8>,
    pub is_bracketed: bool,
    /// The line before it ended with a comma.
    pub is_continuation: bool,
    /// In Fortran, a slash would open its values.
    pub is_declaration: bool,
    /// One has been read, and no entry after it.
    pub has_ellipsis: bool,
}

/// Equal for clauses that are alike.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Array(Vec<u8>),
    Call(Vec<u8>),
    Rows,
    Loose,
    /// An initialiser is a list by itself.
    Alone,
}

/// A list that a later clause may continue.
struct Open {
    list: usize,
    run: u32,
    /// The values of `Joiner::line` and `Joiner::breaks` at its last clause.
    line: usize,
    breaks: usize,
    /// The elements that its last run has assigned.
    elements: HashSet<Vec<u8>>,
}

#[derive(Default)]
pub(super) struct Joiner {
    open: HashMap<Key, Open>,
    last: Option<Key>,
    /// For each element of an array, the position of the value last assigned.
    values: HashMap<Vec<u8>, usize>,
    /// For each name, the list and the run that it was last given.
    latest: HashMap<Vec<u8>, (usize, u32)>,
    line: usize,
    breaks: usize,
    runs: u32,
}

impl Joiner {
    pub fn break_runs(&mut self) {
        self.breaks += 1;
    }

    pub fn pass_line(&mut self, is_paragraph: bool) {
        self.line += 1;
        if is_paragraph && !matches!(self.last, Some(Key::Array(_))) {
            self.break_runs();
        }
    }

    /// The position of what an element was given in the current run of its array.
    pub fn value_of(&self, element: &Target, view: &[u8]) -> Option<usize> {
        let (open, spelling) =
            (self.open.get(&Key::Array(element.name.clone()))?, element.spelling(view));
        let is_current = open.breaks == self.breaks && open.elements.contains(&spelling);
        self.values.get(&spelling).copied().filter(|_| is_current)
    }

    /// Notes that a statement changes an element. One with no number in its subscript is taken for
    /// the body of a loop, which treats all alike.
    pub fn update(&mut self, element: &Target, read: &mut Lists, view: &[u8]) {
        let mut subscripts = view[element.span.range()].iter().skip_while(|b| !b"[(".contains(b));
        if subscripts.any(u8::is_ascii_digit)
            && let Some((list, run)) = self.latest.remove(&element.name)
        {
            for &at in read.lists[list].entries.iter().rev() {
                match &mut read.literals[at as usize] {
                    literal if literal.run == run => literal.is_updated = true,
                    _ => break,
                }
            }
        }
    }

    pub fn add(&mut self, clause: &Clause, read: &mut Lists, view: &[u8], language: Language) {
        let entries = &read.literals[clause.first..];
        let is_slot = |literal: &&Literal| !literal.is_operand;
        let slots = entries.iter().filter(is_slot).count();
        let key = self.key(clause, slots, language);
        let is_label = clause.targets.first().is_none_or(|target| !target.is_indexed)
            && !(clause.head.is_empty() && clause.targets.is_empty())
            && entries.iter().all(|literal| matches!(literal.form, Form::Integer | Form::Opaque));
        let is_known = entries.iter().any(|literal| literal.form != Form::Opaque);
        // A clause of gaps matters only as a part of a list.
        let has_place = match &key {
            Key::Array(_) => slots > 0,
            Key::Call(_) => slots > 0 && self.continued(&key, clause.first, read).is_some(),
            _ => false,
        };
        if is_label && (is_known || language.is_prose()) {
            self.break_runs();
        }
        if !is_known && !has_place {
            read.literals.truncate(clause.first);
            read.groups.truncate(clause.group);
            return;
        }
        if matches!(key, Key::Array(_)) && slots == 1 && !clause.targets.is_empty() {
            self.note_targets(clause, read, view);
        }
        read.groups[clause.group].entries.end = read.literals.len() as u32;
        for (key, is_operand) in [(Key::Loose, true), (key, false)] {
            let all = clause.first..read.literals.len();
            if all.clone().any(|at| read.literals[at].is_operand == is_operand) {
                let (list, run) = self.list(key, clause, read, view);
                if let Some(target) = clause.targets.first().filter(|_| !is_operand) {
                    self.latest.insert(target.name.clone(), (list, run));
                }
                for at in all {
                    if read.literals[at].is_operand == is_operand {
                        (read.literals[at].list, read.literals[at].run) = (list as u32, run);
                        read.lists[list].entries.push(at as u32);
                    }
                }
            }
        }
        // Operands and slots of one clause may both be loose.
        if let Some(open) = self.open.get(&Key::Loose) {
            let entries = &mut read.lists[open.list].entries;
            let first = entries.len()
                - entries.iter().rev().take_while(|&&at| at as usize >= clause.first).count();
            entries[first..].sort_unstable();
        }
    }

    fn key(&self, clause: &Clause, slots: usize, language: Language) -> Key {
        match (clause.targets.first(), &self.last) {
            (Some(target), _) if target.is_declared && slots > 1 => Key::Alone,
            (Some(target), _) if target.is_indexed => Key::Array(target.name.clone()),
            (Some(_), _) if slots <= 1 => Key::Loose,
            (Some(_), _) => Key::Alone,
            (None, Some(last)) if clause.is_continuation && clause.head.is_empty() => last.clone(),
            (None, _) if clause.head.is_empty() => Key::Rows,
            (None, _) if clause.is_bracketed => Key::Call(clause.head.clone()),
            (None, _) if language.is_prose() => Key::Rows,
            (None, _) if slots > 1 => Key::Call(clause.head.clone()),
            (None, _) => Key::Loose,
        }
    }

    /// Gives the one value of an assignment its subscript, and each further target a copy.
    fn note_targets(&mut self, clause: &Clause, read: &mut Lists, view: &[u8]) {
        let Some(at) =
            (clause.first..read.literals.len()).find(|&at| !read.literals[at].is_operand)
        else {
            return;
        };
        read.literals[at].subscript = clause.targets[0].subscript;
        for (index, target) in clause.targets.iter().enumerate() {
            self.values.insert(target.spelling(view), at);
            if index > 0 && target.name == clause.targets[0].name {
                let (value, last) = (&read.literals[at], &read.literals[read.literals.len() - 1]);
                let copy = value.reference(at, last.span, false);
                read.literals.push(Literal { subscript: target.subscript, ..copy });
            }
        }
    }

    fn continued(&self, key: &Key, first: usize, read: &Lists) -> Option<&Open> {
        self.open.get(key).filter(|open| {
            let last = read.lists[open.list].entries.last().map_or(0, |&at| at as usize);
            first <= last + WIDEST_ROW && self.line <= open.line + MOST_LINES_BETWEEN
        })
    }

    /// The list and the run of a clause.
    fn list(&mut self, key: Key, clause: &Clause, read: &mut Lists, view: &[u8]) -> (usize, u32) {
        let is_fresh = key == Key::Alone && !clause.targets.is_empty()
            || self.continued(&key, clause.first, read).is_none();
        if is_fresh {
            let (list, elements) = (read.lists.len(), HashSet::new());
            read.lists.push(List { entries: Vec::new(), is_loose: key == Key::Loose });
            self.open.insert(key.clone(), Open { list, run: 0, line: 0, breaks: 0, elements });
        }
        let open = self.open.get_mut(&key).expect("it is open, or was just opened");
        let is_element =
            |target: &&Target| matches!(key, Key::Array(_)) && target.subscript.is_some();
        let elements: Vec<_> =
            clause.targets.iter().filter(is_element).map(|t| t.spelling(view)).collect();
        let is_whole_array =
            read.literals.len() - clause.first > WIDEST_ROW && !elements.is_empty();
        if is_fresh
            || is_whole_array
            || open.breaks != self.breaks
            || elements.iter().any(|element| open.elements.contains(element))
        {
            self.runs += 1;
            open.run = self.runs;
            open.elements.clear();
        }
        open.elements.extend(elements);
        (open.line, open.breaks, self.last) = (self.line, self.breaks, Some(key));
        (open.list, open.run)
    }
}
