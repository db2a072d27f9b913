//! Our own rules.

use exactquad::rug::Float;
use exactquad::{
    Accuracy, Cubature, CubatureKind, CubatureTable, ErrorKind, FloatType, Limits, Region,
};

use crate::judge::{BITS, assert_degree, assert_snapshot, rows};

/// The fewest points that are published, from degree 1 on; on the sphere from 3 on, for odd degrees.
const COUNTS: [(Region, &[usize]); 3] = [
    (
        Region::Triangle,
        &[1, 3, 6, 6, 7, 12, 15, 16, 19, 25, 28, 33, 37, 42, 49, 55, 60, 67, 73, 79],
    ),
    (Region::Tetrahedron, &[1, 4, 8, 14, 14, 24, 35, 46, 59, 81]),
    (Region::Sphere, &[6, 14, 26, 38, 50, 74, 86, 110, 146, 170, 194, 230, 266, 302]),
];

fn symmetric() -> impl Iterator<Item = (Cubature, usize, usize)> {
    COUNTS.into_iter().flat_map(|(region, counts)| {
        counts.iter().enumerate().map(move |(k, &count)| {
            let degree = if region == Region::Sphere { 2 * k + 3 } else { k + 1 };
            (Cubature::new(region, degree).kind(CubatureKind::Symmetric), degree, count)
        })
    })
}

fn products(most: usize) -> impl Iterator<Item = (Cubature, usize)> {
    Region::ALL.iter().flat_map(move |&region| {
        (0..=most)
            .map(move |degree| (Cubature::new(region, degree).kind(CubatureKind::Product), degree))
    })
}

/// A line with the FNV-1a hash of the numbers, in their order.
fn digest(table: &CubatureTable, asked: usize) -> String {
    let bytes = table
        .points()
        .iter()
        .chain(table.weights().iter())
        .flat_map(|cell| cell.bytes().chain([b'\n']));
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!(
        "{} {asked}: degree {}, {} points, {hash:016x}\n",
        table.region(),
        table.degree(),
        table.size()
    )
}

/// A line of the snapshot may be added, and never changed: a request gives the same rule for good.
#[test]
fn symmetric_rules_have_the_published_counts_and_never_change() {
    let mut digests = String::new();
    for (request, degree, count) in symmetric() {
        let table = request.digits(50).table().unwrap();
        let rows = rows(&table);
        assert!(
            table.size() == count
                && table.degree() >= degree
                && table.accuracy() == Accuracy::Proved,
            "{table}"
        );
        assert_degree(&table, &rows);
        assert_eq!(table.is_positive(), rows.iter().all(|row| *row.last().unwrap() > 0));
        for row in rows.iter().filter(|_| table.region() != Region::Sphere) {
            let sum = Float::with_val(BITS, Float::sum(row[..row.len() - 1].iter()));
            assert!(table.is_interior() && row.iter().all(|x| *x > 0) && sum < 1, "{table}");
        }
        digests += &digest(&table, degree);
    }
    assert_snapshot("symmetric-digests", &digests);
}

#[test]
fn product_rules_have_their_degree_and_never_change() {
    let mut digests = String::new();
    for (request, degree) in products(8) {
        let table = request.digits(50).table().unwrap();
        assert!(table.degree() >= degree && table.is_positive());
        assert_eq!(table.is_interior(), table.region() != Region::Sphere);
        assert_degree(&table, &rows(&table));
        digests += &digest(&table, degree);
    }
    assert_snapshot("product-digests", &digests);
}

#[test]
fn the_default_has_fewer_points() {
    let chosen = |region, degree| {
        let table = Cubature::new(region, degree).digits(3).table().unwrap();
        (table.kind().unwrap(), table.size())
    };
    assert_eq!(chosen(Region::Triangle, 3), (CubatureKind::Product, 4));
    assert_eq!(chosen(Region::Tetrahedron, 3), (CubatureKind::Symmetric, 8));
    assert_eq!(chosen(Region::Triangle, 21), (CubatureKind::Product, 121));
    assert_eq!(chosen(Region::Sphere, 4), (CubatureKind::Symmetric, 14));
}

/// Few digits meet ties, and a double-double needs to know that nothing is left of 1/2.
#[test]
fn no_zero_or_tie_is_left_in_doubt() {
    let small = symmetric().filter(|&(_, _, count)| count <= 60).map(|(request, ..)| request);
    for request in small.chain(products(7).map(|(request, _)| request)) {
        let requests = [1, 2, 3, 7, 200].map(|digits| request.clone().digits(digits));
        for request in requests.into_iter().chain([request.float_type(FloatType::DoubleDouble)]) {
            request.table().unwrap_or_else(|error| panic!("{request:?}: {error}"));
        }
    }
}

#[test]
fn ties_go_to_even() {
    // Radon's centre weight is 9/80 = 0.1125, and the tetrahedron's centroid is at 0.25.
    let radon = Cubature::new(Region::Triangle, 5).digits(3).table().unwrap();
    assert_eq!(radon.weights().get(0), Some("1.12e-1"));
    for &kind in CubatureKind::ALL {
        let centroid = Cubature::new(Region::Tetrahedron, 1).kind(kind).digits(1).table().unwrap();
        assert_eq!(centroid.points().get(0), Some("2e-1 2e-1 2e-1"));
    }
}

#[test]
fn thousands_of_digits_are_those_of_the_closed_form() {
    let table = Cubature::new(Region::Triangle, 5).digits(3000).table().unwrap();
    let x = Float::with_val(
        11_000,
        Float::parse(table.points().get(1).unwrap().split(' ').next().unwrap()).unwrap(),
    );
    let error = x - (6u8 - Float::with_val(11_000, 15).sqrt()) / 21u8;
    assert!(error.abs().log10() < -3000.3);
}

#[test]
fn requests_past_a_limit_are_refused() {
    let mut limits = Limits::default();
    limits.cubature_points = 8;
    let requests = [
        Cubature::new(Region::Square, usize::MAX),
        Cubature::new(Region::Cube, 200),
        Cubature::new(Region::Cube, 100).digits(100_000),
        Cubature::new(Region::Square, 4).limits(limits),
    ];
    for request in requests {
        assert_eq!(request.table().unwrap_err().kind(), ErrorKind::PastLimit, "{request:?}");
    }
}
