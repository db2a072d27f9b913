//! A proof that no rule of a degree lies within the digits of a table: with each entry a ball as wide
//! as its uncertainty, some moment equation fails.

use exactquad_eigen::Ball;
use exactquad_eigen::multivariate::monomials;
use exactquad_moments::Exact;
use rayon::prelude::*;

use super::element::Element;
use super::equations::Sparse;
use super::group::{self, Group};
use crate::Region;
use crate::number::evaluate;

/// Points times monomials beyond which only one monomial of each symmetric class is tried.
const MOST_TERMS: usize = 2_000_000;
/// The rows that one thread sums at a time.
const CHUNK: usize = 64;

/// Whether it is proved that no rule of this degree, with this sum of weights, lies in the balls.
pub(crate) fn fails(rows: &[Vec<Ball>], element: &Element, total: &Exact, degree: usize) -> bool {
    let (region, bits) = (element.region, rows[0][0].precision());
    let (map, total) = (Sparse::new(&element.generic.map, bits), evaluate::constant(total, bits));
    let point = |row: &Vec<Ball>| {
        let parameters: Vec<Ball> =
            element.generic.columns.iter().map(|&k| row[k].clone()).collect();
        map.at(&parameters, bits)
    };
    let points: Vec<Vec<Ball>> = rows.iter().map(point).collect();
    let is_stray = |row: &Vec<Ball>| {
        let terms: Vec<Ball> = match region {
            Region::Sphere => row[..element.width()].iter().map(Ball::square).collect(),
            _ if element.is_barycentric() => row[..region.barycentric()].to_vec(),
            _ => return false,
        };
        !terms.iter().fold(Ball::one(bits), |rest, term| rest - term).may_be_zero()
    };
    let fails_at = |degree: usize| {
        let symmetries = group::permutations(region);
        let of = |count| Some(Group::new(symmetries[..count].to_vec())?.monomials(region, degree));
        let all = of(1).filter(|all| all.len() * rows.len() <= MOST_TERMS);
        let monomials = all.or_else(|| of(symmetries.len())).unwrap_or_default();
        let part = |(points, rows): (&[Vec<Ball>], &[Vec<Ball>])| {
            let mut sums = vec![Ball::zero(bits); monomials.len()];
            for (point, row) in points.chunks(1).zip(rows) {
                let values = monomials::sums(point, &monomials, bits);
                sums.iter_mut()
                    .zip(&values)
                    .for_each(|(sum, x)| sum.add_mul(x, &row[element.width()]));
            }
            sums
        };
        let parts: Vec<_> =
            points.par_chunks(CHUNK).zip(rows.par_chunks(CHUNK)).map(part).collect();
        monomials.iter().enumerate().any(|(k, monomial)| {
            let mean = Ball::with_val(bits, &evaluate::to_rational(&region.mean(monomial)));
            !parts.iter().fold(&mean * &total, |error, sums| error - &sums[k]).may_be_zero()
        })
    };
    // The low degrees add up fewer uncertainties, and the high ones tell the points apart.
    rows.iter().any(is_stray) || (0..degree.min(3)).chain([degree]).any(fails_at)
}
