//! Takes the tables that were found to the judge, with proved values for their entries.

use std::collections::HashMap;
use std::sync::Arc;

use exactquad_eigen::Ball;
use rayon::prelude::*;

use super::catalogue::{Candidate, Content, Factor, NodeMap, Part, Truth};
use super::find::{Found, Matched, Member};
use super::judge::{self, Claim, GUARD_DIGITS, Gap, Label, Mark, Standard, bits_for};
use super::report::{CheckedTable, Finding, Heading};
use super::source::Document;
use crate::{Error, Limits, Result};

/// A rule is proved to the length of its longest literal only if that takes at most so many digits
/// more than a hundred times those in the file. One endless literal is no reason for endless work.
const SPARE_DIGITS: usize = 1_000_000;

pub(super) fn tables(
    documents: &[Document],
    found: &[Found],
    limits: &Limits,
) -> Result<Vec<CheckedTable>> {
    // Each rule is proved once, at the length of its longest copy.
    let mut needs = HashMap::new();
    for table in found {
        let need = needs.entry(table.rule().id()).or_insert((table.rule(), 0));
        need.1 = need.1.max(digits_needed(documents, table)?);
    }
    let prove = |(id, (rule, digits)): (usize, (&Arc<Candidate>, usize))| {
        Ok((id, rule.truth(digits, limits)?))
    };
    let truths: HashMap<usize, Arc<Truth>> =
        needs.into_par_iter().map(prove).collect::<Result<_>>()?;
    found.par_iter().map(|table| judged(documents, table, &truths[&table.rule().id()])).collect()
}

fn digits_needed(documents: &[Document], table: &Found) -> Result<usize> {
    let lengths =
        table.places().map(|(document, at)| documents[document].literals[at].digits as usize);
    let (longest, total) =
        lengths.fold((0, 0), |(longest, total), digits| (digits.max(longest), total + digits));
    if longest * table.rule().n() > SPARE_DIGITS + 100 * total {
        let document = &documents[table.head().document];
        return Err(Error::past_limit(format!(
            "{}:{}: one entry of this table has {longest} digits, far more than the others; shorten it",
            document.source.name(),
            document.line_of(table.head().first())
        )));
    }
    // The error in ulps needs an f64's digits, however short the table is.
    Ok(longest.max(f64::DIGITS as usize) + GUARD_DIGITS)
}

fn judged(documents: &[Document], table: &Found, truth: &Truth) -> Result<CheckedTable> {
    let bits = bits_for(digits_needed(documents, table)? + GUARD_DIGITS);
    let (mut claims, mut gaps) = (Vec::new(), Vec::new());
    for matched in table.columns() {
        let (document, column) = (matched.document, &matched.column);
        let value = |row: usize| {
            let value = column.enclose(row, truth, bits);
            if matched.is_negated { -value } else { value }
        };
        // Where entries have no slots, their signs tell nothing.
        let as_signed = |value: Ball, member: &Member| {
            let literal = &documents[document].literals[member.position];
            let is_free =
                matched.stride.is_none() && member.mark == Mark::None && !column.holds_nodes();
            let is_other = literal.negative != value.is_negative();
            if is_other && (is_free || literal.is_operand) { -value } else { value }
        };
        claims.extend(matched.members.iter().zip(shown_rows(table, matched)).map(
            |(member, shown)| Claim {
                document,
                position: member.position,
                label: label(matched, shown),
                truth: as_signed(value(member.row), member),
                mark: member.mark.clone(),
            },
        ));
        for rows in matched.missing.chunk_by(|&a, &b| column.rank(a) + 1 == column.rank(b)) {
            let distance = |member: &&Member| member.row.abs_diff(rows[0]);
            let nearest =
                matched.members.iter().min_by_key(distance).map_or(matched.first(), |m| m.position);
            let offset = documents[document].literals[nearest].span.start as usize;
            gaps.push(Gap {
                document,
                offset,
                label: label(matched, rows[0]),
                truth: value(rows[0]),
                count: rows.len(),
            });
        }
    }
    if let Some(products) = &table.products {
        let times =
            |product: Ball, &row: &usize| &product * &products.column.enclose(row, truth, bits);
        claims.extend(products.members.iter().enumerate().map(
            |(row, (position, factors, mark))| Claim {
                document: table.head().document,
                position: *position,
                label: Label { role: "product weight", row },
                truth: factors.iter().fold(Ball::one(bits), times),
                mark: mark.clone(),
            },
        ));
    }
    let heading = heading(documents, table, truth);
    let mut judged = judge::judge(documents, heading, &claims, &gaps, Standard::OwnLength);
    if table.columns().any(|matched| matched.is_doubtful && !matched.missing.is_empty()) {
        judged
            .findings
            .iter_mut()
            .filter(|finding| finding.found.is_empty())
            .for_each(Finding::doubt);
    }
    Ok(judged)
}

fn label(matched: &Matched, row: usize) -> Label {
    Label { role: if matched.column.holds_nodes() { "node" } else { "weight" }, row }
}

/// A weight is the same in two mirrored rows. It is named after its node, or else by its place.
fn shown_rows(table: &Found, matched: &Matched) -> Vec<usize> {
    let (rule, count) = (table.rule(), matched.members.len());
    let nodes = table.nodes.as_ref().map_or(&[][..], |nodes| &nodes.members[..]);
    let shown = |(index, member): (usize, &Member)| match nodes.get(index) {
        _ if matched.column.holds_nodes() => member.row,
        Some(node) if nodes.len() == count && matched.column.key(node.row) == member.row => {
            node.row
        }
        _ if matched.is_half || 2 * index >= count => rule.mirror(member.row),
        _ => member.row,
    };
    matched.members.iter().enumerate().map(shown).collect()
}

fn heading(documents: &[Document], table: &Found, truth: &Truth) -> Heading {
    let (rule, head) = (table.rule(), table.head());
    let (mut frame, mut factor, mut growth) = (None, None, 0);
    let products = table.products.iter().map(|products| &products.column);
    for column in table.columns().map(|matched| &matched.column).chain(products) {
        match column.content {
            Content::Nodes(own) => frame = Some(own),
            Content::Weights(scaling) => (factor, growth) = (Some(scaling.factor), scaling.growth),
        }
    }
    let is_normal = (frame, factor) == (Some(NodeMap::Probabilist), Some(Factor::MassOne));
    let is_legendre = rule.family.weight == "legendre";
    let any = |test: fn(&Matched) -> bool| table.columns().any(test);
    let ancestry: Vec<String> = rule.ancestry().iter().map(ToString::to_string).collect();
    let extension = format!("extends {}", ancestry.join(","));
    let elsewhere =
        table.columns().find(|matched| matched.document != head.document).map(|matched| {
            format!("{}s in {}", label(matched, 0).role, documents[matched.document].source.name())
        });
    let remarks = [
        (!ancestry.is_empty()).then_some(&*extension),
        any(|matched| matched.is_half && !matched.is_repeated).then_some("half table"),
        any(|matched| matched.column.part == Part::New).then_some("new nodes only"),
        table.nodes.is_none().then_some("weights only"),
        (table.weights.is_none() && table.products.is_none()).then_some("nodes only"),
        any(|matched| matched.is_repeated).then_some("repeated"),
        table.products.is_some().then_some("product weights"),
        any(|matched| matched.is_excerpt).then_some("excerpt"),
        match frame {
            Some(NodeMap::Unit) => Some("on [0,1]"),
            Some(NodeMap::Centred) => Some("on [-1/2,1/2]"),
            Some(NodeMap::Probabilist) if !is_normal => Some("probabilists' nodes"),
            _ => None,
        },
        match (factor, frame) {
            (Some(Factor::One), Some(NodeMap::Unit | NodeMap::Centred))
                if rule.family.scalings.len() > 2 || is_legendre =>
            {
                Some("weights for [-1,1]")
            }
            (Some(Factor::One), Some(NodeMap::Probabilist)) => Some("physicists' weights"),
            (Some(Factor::MassOne), Some(NodeMap::Unit | NodeMap::Centred)) if is_legendre => None,
            (Some(Factor::MassOne), _) if !is_normal => Some("mass 1"),
            (Some(Factor::Half), _) => Some("weights for [-1,1] halved"),
            (Some(Factor::RootTwo(1)), _) => Some("weights for exp(-x^2/2)"),
            (Some(Factor::RootTwo(_)), None | Some(NodeMap::Own)) => Some("weights for [0,1]"),
            _ => None,
        },
        match (growth, frame) {
            (0, _) => None,
            (1, _) => Some("weights times exp(x)"),
            (_, Some(NodeMap::Probabilist)) => Some("weights times exp(x^2/2)"),
            _ => Some("weights times exp(x^2)"),
        },
        any(|matched| matched.is_negated).then_some("negated weights"),
        elsewhere.as_deref(),
    ];
    let document = &documents[head.document];
    Heading {
        file: document.source.name(),
        line: document.line_of(head.first()),
        weight: if is_normal { "normal".to_owned() } else { rule.family.weight.clone() },
        kind: rule.kind(),
        n: rule.n(),
        cubature: None,
        conventions: remarks.into_iter().flatten().map(str::to_owned).collect(),
        accuracy: truth.accuracy,
    }
}
