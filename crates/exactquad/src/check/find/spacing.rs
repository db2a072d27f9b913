//! Where the members of a strand stand, from one another and from their partners.

use std::collections::{BTreeMap, HashMap};

use super::strand::{Member, Strand, WIDEST_ROW};

/// The usual distance between members. Where rows are skipped, free literals may stand for them.
pub(super) fn stride(strand: &Strand, claimed: &[bool]) -> Option<usize> {
    let column = &strand.column;
    let mut votes: BTreeMap<usize, usize> = BTreeMap::new();
    for pair in strand.members.windows(2) {
        let gap = pair[1].position - pair[0].position;
        let rows = match column.rank(pair[0].row).abs_diff(column.rank(pair[1].row)) {
            0 => 1 + column.rule.n() % 2,
            rows => rows,
        };
        *votes.entry(gap).or_default() += 1;
        let is_free = |step: usize| !claimed[pair[0].position + step * gap / rows];
        if rows > 1 && gap % rows == 0 && (1..rows).all(is_free) {
            *votes.entry(gap / rows).or_default() += 1;
        }
    }
    let usual = votes
        .into_iter()
        .rev()
        .filter(|(gap, _)| *gap <= WIDEST_ROW)
        .max_by_key(|(_, votes)| *votes);
    usual.map(|(gap, _)| gap)
}

/// Where nodes and weights share the rows of a table: for each position in the strand's column, the
/// orbit that the partner has in the same row.
pub(super) fn orbits_beside(
    strand: &Strand,
    partner: &Strand,
    stride: usize,
) -> HashMap<usize, usize> {
    let orbit = |member: &Member| strand.column.rule.orbit(member.row);
    let shifted = |offset: isize| -> HashMap<usize, usize> {
        partner.members.iter().map(|m| (m.position.wrapping_add_signed(offset), orbit(m))).collect()
    };
    let is_borne_out = |orbits: &HashMap<usize, usize>| {
        let agrees = |member: &&Member| orbits.get(&member.position) == Some(&orbit(member));
        let agreeing = strand.members.iter().filter(agrees).count();
        agreeing > 1 && 4 * agreeing > 3 * strand.members.len().min(partner.members.len())
    };
    let offsets = (1..stride as isize).flat_map(|offset| [offset, -offset]);
    let mut shifts = offsets.map(shifted).filter(is_borne_out);
    // Between equal weights, the row before and the row after may fit equally well.
    shifts.next().filter(|_| shifts.next().is_none()).unwrap_or_default()
}
