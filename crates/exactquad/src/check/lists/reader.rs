//! Walks through a text, and cuts it into clauses, groups and entries.

use super::clause::{Clause, Joiner, Target};
use super::constant::{self, LOOKAHEAD, Parser, Setting};
use super::{Group, Lists};
use crate::check::literal::{Form, Literal, Span};
use crate::check::scan::number::{self, Style, is_word};
use crate::check::scan::{Language, ROOT, TAIL, UNSEEN};

/// Fortran's `4*0.25` is written out up to this count.
const MOST_REPEATS: f64 = 64.0;

/// `None` if there are more than `most` entries.
pub(super) fn read(
    text: &str,
    view: &[u8],
    style: Style,
    divides_integers: bool,
    most: usize,
) -> Option<Lists> {
    let mut reader = Reader {
        view,
        style,
        divides_integers,
        is_quoted: false,
        read: Lists::default(),
        joiner: Joiner::default(),
        clause: Clause::default(),
        open: Vec::new(),
        item: Item::default(),
        name: None,
        last: b';',
    };
    reader.begin_clause();
    let mut at = 0;
    while at < view.len() {
        // The view puts a caret in the first byte of a superscript, whose digit is no number.
        at = if text.is_char_boundary(at) { reader.step(at) } else { at + 1 };
        if reader.read.literals.len() > most {
            return None;
        }
    }
    reader.end_clause(at);
    Some(reader.read)
}

/// What stands between two separators.
#[derive(Clone, Copy, Default)]
struct Item {
    /// It has a name or an operator.
    is_unknown: bool,
    has_entry: bool,
    /// The last symbol was a binary operator.
    awaits_operand: bool,
    /// A sign that is followed by no constant, as in `-MACRO(T, 0.5)`.
    sign: Option<Span>,
}

struct Bracket {
    opener: u8,
    group: usize,
    /// That in which the bracket stands.
    outer: Item,
}

struct Reader<'a> {
    view: &'a [u8],
    style: Style,
    divides_integers: bool,
    /// A string was opened, and not closed.
    is_quoted: bool,
    read: Lists,
    joiner: Joiner,
    clause: Clause,
    /// The brackets that hold data. Braces around statements are not among them.
    open: Vec<Bracket>,
    item: Item,
    /// The last name with its subscripts, which an equals sign would make a target.
    name: Option<Target>,
    /// The last symbol that was no blank; a letter for any operand.
    last: u8,
}

impl<'a> Reader<'a> {
    fn language(&self) -> Language {
        self.style.language
    }

    fn byte(&self, at: usize) -> u8 {
        self.view.get(at).copied().unwrap_or(0)
    }

    fn is_in_data(&self) -> bool {
        self.open.last().is_some_and(|bracket| bracket.opener == b'/')
    }

    fn parser(&self, at: usize) -> Parser<'a> {
        let (is_bracketed, is_assigned) = (!self.open.is_empty(), !self.clause.targets.is_empty());
        let is_data = self.is_in_data()
            || self.language().is_fortran() && !is_bracketed && self.clause.is_declaration;
        // A string, the body of a macro, or what follows an unknown cast may divide as reals do.
        let is_code = (is_bracketed || is_assigned) && !self.is_quoted && self.last != b'a';
        let (style, divides_integers) = (self.style, self.divides_integers && is_code);
        Parser::new(
            self.view,
            at,
            Setting { style, is_bracketed, is_assigned, is_data, divides_integers },
        )
    }

    /// Reads what starts at `at`, and returns where to go on.
    fn step(&mut self, at: usize) -> usize {
        let (byte, language) = (self.view[at], self.language());
        let has_braces = !matches!(language, Language::Html | Language::Latex);
        let mut end = at + 1;
        self.is_quoted ^= byte == b'"' || byte == b'\'' && language.is_fortran();
        // Once a string runs over a line, what is code is no longer sure.
        self.divides_integers &= !(self.is_quoted && byte == b'\n');
        match byte {
            b' ' | b'\t' | TAIL | UNSEEN | b'"' | b'\'' | b'&' => return end,
            b'\r' if self.byte(end) == b'\n' => return end,
            b'\n' | b'\r' => return self.line_end(at),
            b'.' if self.byte(end) == b'.' => {
                return at + self.view[at..].iter().take_while(|&&byte| byte == b'.').count();
            }
            b'~' => self.clause.has_ellipsis = true,
            b',' | b'|' => self.end_item(at),
            b';' if language == Language::Plain => self.end_item(at),
            // Braces with a statement in them were no data.
            b';' if self.open.last().is_some_and(|b| b.opener != b'{') => self.end_item(at),
            b';' => self.end_clause(at),
            b'=' | b'<' if self.is_assignment(at) => {
                end += usize::from(byte == b'<');
                self.assign(at);
            }
            b'+' | b'-' | b'*' | b'/' if self.byte(end) == b'=' => {
                (self.item.is_unknown, self.item.awaits_operand) = (true, true);
                if let Some(target) = &self.name {
                    self.joiner.update(target, &mut self.read, self.view);
                }
                end += 1;
            }
            b'/' if self.is_in_data() => {
                self.close(at);
                self.end_clause(at);
                self.clause.is_declaration = true;
            }
            b'/' if language.is_fortran() && self.open.is_empty() && self.clause.is_declaration => {
                self.assign(at);
                self.open(at);
            }
            b'{' if has_braces && self.opens_data(at) => self.open(at),
            b'[' => self.open(at),
            b')' | b']' | b'}' if !self.open.is_empty() => {
                self.close(at);
                return self.after_operand(end, None);
            }
            b'{' | b'}' if language != Language::Latex => {
                self.end_clause(at);
                self.joiner.break_runs();
            }
            b'(' | b'+' | b'-' | b'.' | b'$' | b'\\' | ROOT => return self.operand(at),
            _ if is_word(byte) => return self.operand(at),
            _ => {}
        }
        self.last = if byte == b'<' { b'=' } else { byte };
        end
    }

    fn line_end(&mut self, at: usize) -> usize {
        let language = self.language();
        let rest = self.view[at + 1..].iter().find(|byte| !b" \t\r".contains(byte));
        let is_paragraph = rest == Some(&b'\n');
        let goes_on = match () {
            () if language.is_fortran() => language.is_continued(self.view, at),
            () if language.is_prose() => !self.open.is_empty() && !is_paragraph,
            () => !self.open.is_empty() || self.last == b'=' || self.item.awaits_operand,
        };
        if !goes_on {
            let is_continued = self.last == b',';
            self.end_clause(at);
            self.clause.is_continuation = is_continued;
            self.joiner.pass_line(is_paragraph);
        } else if matches!(language, Language::Matlab | Language::Julia) && !self.open.is_empty() {
            self.end_item(at);
        }
        at + 1
    }

    fn is_assignment(&self, at: usize) -> bool {
        let before = at.checked_sub(1).map_or(b' ', |at| self.view[at]);
        self.open.is_empty()
            && match self.view[at] {
                b'=' => !b"=<>!".contains(&before) && self.byte(at + 1) != b'=',
                _ => self.language() == Language::Python && self.view[at..].starts_with(b"<- "),
            }
    }

    fn assign(&mut self, at: usize) {
        let target = self.name.take().unwrap_or_default();
        let first = self.clause.first;
        let is_chained = !self.clause.targets.is_empty() && self.read.literals.len() == first;
        if !is_chained {
            // The numbers of a declaration are sizes.
            if self.clause.targets.is_empty() && !self.has_precise(first) {
                self.read.literals.truncate(first);
            }
            self.item = Item::default();
            self.end_clause(at);
        }
        self.read.groups[self.clause.group].callee = target.span;
        self.clause.targets.push(target);
        (self.item, self.clause.is_declaration) = (Item::default(), false);
    }

    fn has_precise(&self, first: usize) -> bool {
        self.read.literals[first..].iter().any(|literal| literal.is_precise)
    }

    fn opens_data(&self, at: usize) -> bool {
        let next = self.view[at + 1..].iter().find(|byte| !b" \t\r\n{".contains(byte));
        !self.open.is_empty()
            || self.last == b'='
            || next.is_some_and(|byte| byte.is_ascii_digit() || b"+-.".contains(byte))
    }

    fn group(&self) -> usize {
        self.open.last().map_or(self.clause.group, |bracket| bracket.group)
    }

    fn open(&mut self, at: usize) {
        let first = self.read.literals.len() as u32;
        let callee = self.name.take().filter(|_| self.last == b'a').unwrap_or_default().span;
        let group = Group { parent: Some(self.group() as u32), callee, entries: first..first };
        let outer = std::mem::take(&mut self.item);
        self.open.push(Bracket { opener: self.view[at], group: self.read.groups.len(), outer });
        self.read.groups.push(group);
        self.clause.is_bracketed = true;
    }

    fn close(&mut self, at: usize) {
        self.end_item(at);
        let Some(Bracket { opener, group, outer }) = self.open.pop() else { return };
        let first = self.read.groups[group].entries.start as usize;
        let is_operand = outer.awaits_operand
            || opener != b'/'
                && self.parser((at + 1).min(self.view.len())).operator(None).is_some();
        let is_call = !self.read.groups[group].callee.is_empty();
        let entries = &mut self.read.literals[first..];
        let is_known = |literal: &Literal| literal.form != Form::Opaque;
        let is_unknown_call = !entries.iter().all(is_known)
            && entries.iter().all(|l| matches!(l.form, Form::Opaque | Form::Integer))
            && self.open.len() + usize::from(!self.clause.targets.is_empty()) > 1;
        // `array([-0.8, 0.45, 0.45]) / 6` is a list, however short its numbers.
        let is_array = entries.len() > 2 && entries.iter().all(|l| l.form == Form::Decimal);
        // The arguments of a call that is not constant, or of a term of a formula, are no list.
        if is_operand && !is_array && !entries.iter().any(|literal| literal.is_precise)
            || is_call && is_unknown_call
        {
            self.read.literals.truncate(first);
        } else if is_operand && entries.iter().filter(|l| !l.is_operand).count() == 1 {
            entries
                .iter_mut()
                .filter(|l| is_known(l))
                .for_each(|literal| literal.is_operand = true);
        } else if let Some(sign) = outer.sign.filter(|_| is_call) {
            // An integer beside other arguments is the macro's precision or kind.
            let mut values =
                entries.iter_mut().filter(|l| l.is_positional() && l.form != Form::Integer);
            if let (Some(value), None) = (values.next(), values.next()) {
                *value = value.clone().signed(sign, self.view);
            }
        }
        let end = self.read.literals.len();
        let has_entry = self.read.literals[first..].iter().any(|literal| !literal.is_operand);
        self.read.groups[group].entries.end = end as u32;
        if end == first {
            self.read.groups.truncate(group);
        }
        let is_unknown = outer.is_unknown || is_operand;
        self.item = Item { is_unknown, has_entry: outer.has_entry || has_entry, ..Item::default() };
        self.name = None;
    }

    fn push(&mut self, mut literal: Literal) {
        literal.group = self.group() as u32;
        literal.follows_ellipsis = std::mem::take(&mut self.clause.has_ellipsis);
        self.item.has_entry |= !literal.is_operand;
        self.read.literals.push(literal);
    }

    fn end_item(&mut self, at: usize) {
        let is_slot = !self.open.is_empty() || !self.clause.targets.is_empty();
        if self.item.is_unknown && !self.item.has_entry && is_slot {
            self.push(Literal::opaque(Span::new(at, at)));
        }
        self.item = Item::default();
    }

    fn begin_clause(&mut self) {
        let first = self.read.literals.len();
        let entries = first as u32..first as u32;
        let has_ellipsis = self.clause.has_ellipsis;
        self.clause =
            Clause { first, group: self.read.groups.len(), has_ellipsis, ..Clause::default() };
        self.read.groups.push(Group { parent: None, callee: Span::default(), entries });
        (self.name, self.last) = (None, b';');
    }

    fn end_clause(&mut self, at: usize) {
        while !self.open.is_empty() {
            self.close(at);
        }
        self.end_item(at);
        self.joiner.add(&self.clause, &mut self.read, self.view, self.style.language);
        self.begin_clause();
    }

    /// Takes the operator after an operand, if there is one.
    fn after_operand(&mut self, end: usize, bare: Option<&Literal>) -> usize {
        let operator = self.parser(end).operator(bare);
        self.item.awaits_operand = operator.is_some();
        self.item.is_unknown |= operator.is_some();
        self.last = if operator.is_some() { b'*' } else { b'a' };
        operator.map_or(end, |(_, end)| end)
    }

    /// A constant expression; or else one number, name, sign or bracket of what is not constant.
    fn operand(&mut self, at: usize) -> usize {
        // Where rows are written without commas, a blank parts two items.
        let has_rows = matches!(self.language(), Language::Matlab | Language::Julia);
        if has_rows && !self.open.is_empty() && self.last == b'a' && self.view[at - 1] == b' ' {
            self.end_item(at);
        }
        let mut parser = self.parser(at);
        let follows_name = self.view[at] == b'(' && self.last == b'a' && self.name.is_some();
        if !self.item.awaits_operand
            && (!follows_name || self.language().is_prose())
            && let Some(expression) = parser.expression()
            && let Some(literal) = expression.into_literal(Span::new(at, parser.at), self.view)
            && !(self.view[at].is_ascii_alphabetic() && self.is_assigned_after(parser.at))
        {
            return self.entry(Literal { wrapper: parser.wrapper, ..literal }, parser.at);
        }
        if parser.starts_number(at) {
            let (mut literal, end) = number::read(self.view, at, self.style, None);
            let next = self.after_operand(end, Some(&literal));
            self.item.is_unknown = true;
            if literal.is_rounded() {
                literal.is_operand = true;
                self.push(literal);
            }
            return next;
        }
        match (self.view[at], constant::name(self.view, at)) {
            (_, Some((word, end))) => return self.name(at, word, end),
            (b'(', _) => self.open(at),
            (b'+' | b'-', _) => self.item.sign = Some(Span::new(at, at + 1)),
            _ => return at + 1,
        }
        self.last = self.view[at];
        at + 1
    }

    fn is_assigned_after(&self, end: usize) -> bool {
        let rest = self.view[end..].trim_ascii_start();
        rest.starts_with(b"=") && !rest.starts_with(b"==")
    }

    fn entry(&mut self, literal: Literal, end: usize) -> usize {
        (self.last, self.name) = (b'a', None);
        let count = literal.approximate().round();
        if !(self.is_in_data() && self.byte(end) == b'*' && literal.form == Form::Integer) {
            self.push(literal);
            return end;
        }
        let mut parser = self.parser(end + 1);
        let value = parser.expression().filter(|_| count <= MOST_REPEATS);
        match value.and_then(|value| value.into_literal(Span::new(end + 1, parser.at), self.view)) {
            Some(value) => {
                let copy = value.reference(self.read.literals.len(), value.span, false);
                self.push(value);
                (1..count as usize).for_each(|_| self.push(copy.clone()));
                parser.at
            }
            None => self.after_operand(end + 1, None),
        }
    }

    /// A name with its subscripts, which are no values.
    fn name(&mut self, start: usize, word: Span, name_end: usize) -> usize {
        let mut target = match self.name.take() {
            // The `.x` of `p[0].x`
            Some(owner) if self.view[..start].ends_with(b".") => owner,
            _ => Target {
                span: Span::new(start, start),
                is_declared: self.last == b'a',
                ..Target::default()
            },
        };
        target.name.extend(&self.view[start..name_end]);
        let mut end = name_end;
        while let Some(inside) = self.subscripts(end) {
            let text = std::str::from_utf8(&self.view[inside.range()]).unwrap_or_default();
            // Which of x(i, j)'s subscripts runs is not known, but their sum runs with it.
            let parts = text.split(',').map(|part| part.trim().parse::<u32>().ok());
            let before = if target.is_indexed { target.subscript } else { Some(0) };
            target.subscript = parts.fold(before, |sum, part| Some(sum?.wrapping_add(part?)));
            (target.is_indexed, end) = (true, inside.end as usize + 1);
        }
        target.span.end = end as u32;
        let word = &self.view[word.range()];
        if self.open.is_empty() && self.read.literals.len() == self.clause.first {
            self.clause.head.extend(word.iter().filter(|byte| !byte.is_ascii_digit()));
            self.clause.is_declaration |= self.clause.targets.is_empty()
                && (word.eq_ignore_ascii_case(b"data") || target.is_indexed && target.is_declared);
        }
        let is_alone = !self.item.is_unknown && self.open.is_empty() && target.is_indexed;
        let next = self.after_operand(end, None);
        let follower = self.view[end..].iter().find(|byte| **byte != b' ');
        let is_itself = |own: &Target| own.spelling(self.view) == target.spelling(self.view);
        if self.clause.targets.first().is_some_and(is_itself) {
            self.joiner.update(&target, &mut self.read, self.view);
        } else if is_alone
            && !self.clause.targets.is_empty()
            && follower.is_none_or(|b| b";\r\n".contains(b))
        {
            let sign = self.item.sign.filter(|sign| self.view[sign.start as usize] == b'-');
            let span = Span { start: sign.unwrap_or(target.span).start, ..target.span };
            if let Some(at) = self.joiner.value_of(&target, self.view) {
                self.push(self.read.literals[at].reference(at, span, sign.is_some()));
            }
        }
        (self.item.is_unknown, self.name) = (true, Some(target));
        next
    }

    /// The inside of the bracket at `at`, if it holds subscripts and no data.
    fn subscripts(&self, mut at: usize) -> Option<Span> {
        let is_fortran = self.language().is_fortran();
        while is_fortran && self.byte(at) == b' ' {
            at += 1;
        }
        let closer = match self.byte(at) {
            b'[' => b']',
            b'(' => b')',
            _ => return None,
        };
        let is_index = |byte: &&u8| is_word(**byte) || b" ,+-*/:$".contains(byte);
        let length = self.view[at + 1..].iter().take(LOOKAHEAD).take_while(is_index).count();
        let inside = Span::new(at + 1, at + 1 + length);
        let end = inside.end as usize;
        let text = &self.view[inside.range()];
        let is_one_integer = text.trim_ascii().iter().all(u8::is_ascii_digit);
        let is_subscript = || {
            let is_continued = b".([".contains(&self.byte(end + 1));
            closer == b']'
                || is_fortran
                || is_one_integer
                || is_continued
                || self.is_assigned_after(end + 1)
        };
        // `w[n/2]` is an element, and `T[1/2, h]` a list.
        let has_fractions =
            text.contains(&b'/') && (text.contains(&b',') || !text[0].is_ascii_alphabetic());
        (self.byte(end) == closer && !has_fractions && is_subscript()).then_some(inside)
    }
}
