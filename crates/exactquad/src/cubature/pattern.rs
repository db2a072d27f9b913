//! Orbits as source code gives them: a few parameters and a weight, with the orbit's type left to
//! the name of a function or to a number. The types are told by the lowest moments.

use std::array::from_fn;
use std::sync::OnceLock;

use exactquad_eigen::Ball;

use super::element::{Element, to_f64};
use super::{group, screen};
use crate::Region;

pub(crate) const REGIONS: [Region; 3] = [Region::Triangle, Region::Tetrahedron, Region::Sphere];
/// At most so many choices of types are tried for a table, on one region.
const MOST_CHOICES: usize = 256;
/// So many that fit best are kept: the lowest moments may leave a close rival.
const KEPT: usize = 2;
/// No barycentric coordinate is lower, even of a point that lies outside.
const LOWEST_COORDINATE: f64 = -0.5;
/// Gauss-Newton steps, enough for a slip in the first digit; and the step of their differences.
const STEPS: usize = 8;
const DIFFERENCE: f64 = 1e-7;
/// What it costs to assume a slip, so that a table that fits as it stands comes first.
const SLIP: f64 = 1e-9;

/// The symmetric coordinates of an orbit's first point. A letter is a parameter, and the stars share
/// what is left of the sum, or on the sphere of the length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pattern(&'static str);

/// The usual types, for a number of parameters.
fn types(region: Region, parameters: usize) -> &'static [&'static str] {
    match (region, parameters) {
        (Region::Triangle, 0) => &["***"],
        (Region::Triangle, 1) => &["aa*", "a**"],
        (Region::Triangle, 2) => &["ab*"],
        (Region::Triangle | Region::Sphere, 3) => &["abc"],
        (Region::Tetrahedron, 0) => &["****"],
        (Region::Tetrahedron, 1) => &["aaa*", "aa**", "a***"],
        (Region::Tetrahedron, 2) => &["aab*", "ab**", "abb*"],
        (Region::Tetrahedron, 3) => &["abc*", "aabc"],
        (Region::Tetrahedron, 4) => &["abcd"],
        (Region::Sphere, 0) => &["*00", "**0", "***"],
        (Region::Sphere, 1) => &["aa*", "a*0"],
        (Region::Sphere, 2) => &["ab*"],
        _ => &[],
    }
}

/// For orbits that are given by a whole point: its pattern, and those that do without one parameter,
/// whose slip would change the orbit's size or take the point off the region.
fn points(region: Region, parameters: usize) -> Option<(&'static str, &'static [&'static str])> {
    Some(match (region, parameters) {
        (Region::Triangle, 2) => ("ab*", &["aa*", "a*a", "a**", "bb*", "*bb", "*b*"]),
        (Region::Triangle | Region::Sphere, 3) => ("abc", &["*bc", "a*c", "ab*"]),
        (Region::Tetrahedron, 3) => (
            "abc*",
            &[
                "bbc*", "cbc*", "*bc*", "*bcb", "*bcc", "aac*", "acc*", "a*c*", "a*ca", "a*cc",
                "aba*", "abb*", "ab**", "ab*a", "ab*b",
            ],
        ),
        (Region::Tetrahedron, 4) => ("abcd", &["*bcd", "a*cd", "ab*d", "abc*"]),
        _ => return None,
    })
}

/// For orbits on a simplex that are given by each distinct coordinate once, as (2/3, 1/6) is: the
/// patterns that do without one of those.
fn distinct(region: Region, parameters: usize) -> &'static [&'static str] {
    match (region, parameters) {
        (Region::Triangle, 0 | 1) => &["***"],
        (Region::Tetrahedron, 0 | 1) => &["****"],
        (Region::Tetrahedron, 2) => &["a***", "*bbb", "a*aa", "*b**", "a*a*", "*b*b"],
        (Region::Sphere, _) => &[],
        _ => points(region, parameters).map_or(&[], |(_, partial)| partial),
    }
}

/// The powers whose sums over the coordinates are the two lowest invariants.
fn powers(region: Region) -> [usize; 2] {
    if region == Region::Sphere { [4, 6] } else { [2, 3] }
}

impl Pattern {
    /// The coordinate that a parameter gives.
    pub fn column_of(self, parameter: usize) -> usize {
        self.0.bytes().position(|symbol| symbol == b'a' + parameter as u8).unwrap_or(parameter)
    }

    fn stars(self) -> usize {
        self.0.bytes().filter(|&symbol| symbol == b'*').count()
    }

    /// `None` if that is no point of the region's plane or surface.
    fn point(self, region: Region, parameters: &[f64], tolerance: f64) -> Option<[f64; 4]> {
        let (mut point, is_sphere) = ([0.0; 4], region == Region::Sphere);
        for (x, symbol) in point.iter_mut().zip(self.0.bytes()).filter(|(_, s)| *s >= b'a') {
            *x = parameters[usize::from(symbol - b'a')];
        }
        let rest = 1.0 - point.iter().map(|x| if is_sphere { x * x } else { *x }).sum::<f64>();
        for (x, _) in point.iter_mut().zip(self.0.bytes()).filter(|(_, s)| *s == b'*') {
            let share = rest / self.stars() as f64;
            *x = if is_sphere { share.abs().sqrt() } else { share };
        }
        (self.stars() > 0 || rest.abs() <= tolerance).then_some(point)
    }

    /// The orbit's points in symmetric coordinates, from the first on. `tie` tells values apart.
    pub fn orbit(self, region: Region, parameters: &[Ball], bits: u32, tie: f64) -> Vec<Vec<Ball>> {
        let given = |symbol: u8| symbol.checked_sub(b'a').map(|k| &parameters[usize::from(k)]);
        let (one, is_sphere) = (Ball::one(bits), region == Region::Sphere);
        let terms = self.0.bytes().filter_map(given);
        let rest =
            terms.fold(one, |rest, x| rest - &if is_sphere { x.square() } else { x.clone() });
        let share = rest.div_i64(self.stars().max(1) as i64);
        let coordinate = |symbol: u8| match symbol {
            b'*' if !is_sphere => share.clone(),
            b'*' if !share.may_be_zero() => share.abs().sqrt(),
            _ => given(symbol).cloned().unwrap_or_else(|| Ball::zero(bits)),
        };
        let first: Vec<Ball> = self.0.bytes().map(coordinate).collect();
        let near: [f64; 4] = from_fn(|k| first.get(k).map_or(0.0, |x| x.mid().to_f64()));
        let (mut seen, mut orbit) = (Vec::new(), Vec::new());
        for symmetry in &outline(region).symmetries {
            let image = symmetry.image(&near);
            let is_same = |other: &[f64; 4]| (0..4).all(|k| (other[k] - image[k]).abs() <= tie);
            if !seen.iter().any(is_same) {
                seen.push(image);
                // The image of 1, 2, 3, 4 tells where each coordinate comes from, and its sign.
                let origins = symmetry.image(&[1.0, 2.0, 3.0, 4.0]);
                let moved = |&origin: &f64| {
                    let x = &first[origin.abs() as usize - 1];
                    if origin < 0.0 { -x } else { x.clone() }
                };
                orbit.push(origins[..first.len()].iter().map(moved).collect());
            }
        }
        orbit
    }
}

/// The element whose columns are the symmetric coordinates.
pub(crate) fn element(region: Region) -> &'static Element {
    Element::all(region).last().expect("every region has an element")
}

struct Outline {
    symmetries: Vec<group::Symmetry>,
    volume: f64,
    /// Of 1 and of the two lowest invariants.
    means: [f64; 3],
}

fn outline(region: Region) -> &'static Outline {
    static ALL: OnceLock<[Outline; 3]> = OnceLock::new();
    let of = |region: Region| {
        let mean = |power| region.coordinates() as f64 * screen::mean(region, &vec![0; power]);
        let ([low, high], volume) = (powers(region).map(mean), to_f64(&element(region).volume));
        Outline { symmetries: group::permutations(region), volume, means: [1.0, low, high] }
    };
    &ALL.get_or_init(|| REGIONS.map(of))[REGIONS.iter().position(|&own| own == region).unwrap_or(0)]
}

/// One orbit, as a file has it.
pub(crate) struct Record {
    pub parameters: Vec<f64>,
    pub weight: f64,
}

/// One way to read some records as a rule.
#[derive(Clone)]
pub(crate) struct Choice {
    pub region: Region,
    pub patterns: Vec<Pattern>,
    /// A weight is that of the whole orbit, and not of each point.
    pub is_per_orbit: bool,
    pub slip: Option<Slip>,
    misfit: f64,
}

/// A parameter that seems wrong, and the value with which the lowest moments hold.
#[derive(Clone, Copy)]
pub(crate) struct Slip {
    pub orbit: usize,
    pub parameter: usize,
    pub value: f64,
}

/// An orbit's size, and at its points the values of 1 and of the two lowest invariants.
#[derive(Clone, Copy)]
struct Sample {
    pattern: Pattern,
    size: f64,
    values: [f64; 3],
}

pub(crate) struct Records<'a> {
    pub records: &'a [Record],
    /// What the rounding of the entries may add to a mean.
    pub tolerance: f64,
    /// What tells two coordinates apart.
    pub tie: f64,
}

impl Records<'_> {
    /// Each record has the parameters of some type. Records with equal `tags` are of one type: each
    /// list of tags is tried in turn, until one leaves few enough choices.
    pub fn as_types(&self, tags: &[Vec<u64>]) -> Vec<Choice> {
        let mut choices = Vec::new();
        for region in REGIONS {
            choices.extend(self.with_one_stray(region));
            let options = |record: &Record| {
                let types = types(region, record.parameters.len()).iter();
                let samples = types.map(|&text| self.sample(region, Pattern(text), record));
                Some(samples.collect::<Vec<_>>()).filter(|all| all.iter().any(Option::is_some))
            };
            let fixed = self.records.iter().filter(|record| record.parameters.is_empty()).count();
            if fixed > types(region, 0).len() {
                continue;
            }
            let Some(options) = self.records.iter().map(options).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let each: Vec<u64> = (0..self.records.len() as u64).collect();
            let mut lists = [&each].into_iter().chain(tags);
            let Some((strides, count)) = lists.find_map(|tags| self.strides(tags, &options)) else {
                continue;
            };
            let mut samples = Vec::new();
            for code in 0..count {
                let pick = |(options, stride): (&Vec<Option<Sample>>, &usize)| {
                    options[code / stride % options.len()]
                };
                samples.clear();
                samples.extend(options.iter().zip(&strides).map_while(pick));
                if samples.len() == options.len() {
                    choices.extend(self.choices(region, &samples));
                }
            }
        }
        best(choices)
    }

    /// A choice is a number with a digit for each class of records. These are the value of each
    /// record's digit, and the number of choices.
    fn strides(
        &self,
        tags: &[u64],
        options: &[Vec<Option<Sample>>],
    ) -> Option<(Vec<usize>, usize)> {
        let (mut classes, mut count) = (Vec::new(), 1);
        let mut stride = |((record, tag), options): ((&Record, &u64), &Vec<Option<Sample>>)| {
            let key = (*tag, record.parameters.len());
            let known = classes.iter().find(|(other, _)| *other == key && key.1 > 0);
            let stride = known.map_or(count, |(_, stride)| *stride);
            if known.is_none() {
                classes.push((key, count));
                count *= options.len();
            }
            (count <= MOST_CHOICES).then_some(stride)
        };
        let strides = self.records.iter().zip(tags).zip(options).map(&mut stride);
        Some((strides.collect::<Option<_>>()?, count))
    }

    /// Each record has one point of its orbit, and as many coordinates as the others.
    pub fn as_points(&self) -> Vec<Choice> {
        let mut choices = Vec::new();
        for region in REGIONS {
            let Some((whole, partial)) = points(region, self.records[0].parameters.len()) else {
                continue;
            };
            let (mut samples, mut strays) = (Vec::new(), Vec::new());
            for (index, record) in self.records.iter().enumerate() {
                let sample = self.sample(region, Pattern(whole), record);
                strays.extend(sample.is_none().then_some(index));
                samples.push(sample.unwrap_or(Sample::STRAY));
                if strays.len() > 1 {
                    break;
                }
            }
            let suspects = match strays[..] {
                [] => 0..samples.len(),
                [stray] => stray..stray + 1,
                _ => continue,
            };
            if strays.is_empty() {
                choices.extend(self.choices(region, &samples));
            }
            choices.extend(self.replacing(region, &samples, suspects, partial));
        }
        best(choices)
    }

    /// Each record has the distinct coordinates of its points, and in just one they do not fit together.
    fn with_one_stray(&self, region: Region) -> Vec<Choice> {
        let patterns = |record: &Record| distinct(region, record.parameters.len());
        let (mut samples, mut stray) = (Vec::new(), None);
        for (index, record) in self.records.iter().enumerate() {
            let gives_all = |pattern: &Pattern| {
                pattern.point(region, &record.parameters, self.tie).is_some_and(|point| {
                    let mut given = record.parameters.iter().enumerate();
                    given.all(|(k, x)| (point[pattern.column_of(k)] - x).abs() <= self.tie)
                })
            };
            let pattern = patterns(record).iter().map(|&text| Pattern(text)).find(gives_all);
            let sample = pattern.and_then(|pattern| self.sample(region, pattern, record));
            if sample.is_none() && stray.replace(index).is_some() {
                return Vec::new();
            }
            samples.push(sample.unwrap_or(Sample::STRAY));
        }
        stray.map_or_else(Vec::new, |k| {
            self.replacing(region, &samples, k..k + 1, patterns(&self.records[k]))
        })
    }

    /// Those that meet the lowest moments once one of the suspects has one of these patterns.
    fn replacing(
        &self,
        region: Region,
        samples: &[Sample],
        suspects: std::ops::Range<usize>,
        others: &[&'static str],
    ) -> Vec<Choice> {
        let sums = [false, true].map(|is_per_orbit| self.sums(samples, is_per_orbit));
        // Whatever its pattern, a suspect's weight counts a whole number of times. Few sums allow that.
        let may_fill = |&index: &usize| {
            let (weight, size) = (self.records[index].weight, samples[index].size);
            totals(region).into_iter().any(|total| {
                let lack = total - sums[0][0] + weight * size;
                let times =
                    (lack / weight).round().clamp(1.0, outline(region).symmetries.len() as f64);
                (lack - times * weight).abs().min((total - sums[1][0]).abs())
                    <= self.tolerance * total
            })
        };
        let (suspects, mut choices) = (suspects.filter(may_fill), Vec::new());
        for (index, &text) in suspects.flat_map(|k| others.iter().map(move |text| (k, text))) {
            let (old, record) = (samples[index], &self.records[index]);
            let Some(new) = self.sample(region, Pattern(text), record) else { continue };
            for (is_per_orbit, sums) in [false, true].into_iter().zip(sums) {
                let [old, new] = [old, new].map(|sample| sample.terms(record, is_per_orbit));
                let sums = from_fn(|k| sums[k] - old[k] + new[k]);
                let misfit =
                    errors(region, sums).map(|(_, errors)| largest(&errors[..met(samples)]));
                // A broken tie multiplies an orbit's points, which a wrong weight would explain as well.
                let misfit = misfit.into_iter().fold(f64::INFINITY, f64::min) + SLIP / 2.0;
                if misfit <= self.tolerance {
                    let mut patterns: Vec<_> =
                        samples.iter().map(|sample| sample.pattern).collect();
                    patterns[index] = Pattern(text);
                    choices.push(Choice { region, patterns, is_per_orbit, slip: None, misfit });
                }
            }
        }
        choices
    }

    fn sample(&self, region: Region, pattern: Pattern, record: &Record) -> Option<Sample> {
        let mut point = pattern.point(region, &record.parameters, self.tie)?;
        let point = &mut point[..region.coordinates()];
        let mut size = 1.0;
        if region == Region::Sphere {
            point.iter_mut().for_each(|x| *x = x.abs());
            size = point.iter().map(|&x| if x > self.tie { 2.0 } else { 1.0 }).product();
        }
        // The multinomial coefficient, a coordinate at a time.
        for (k, x) in point.iter().enumerate() {
            let equals = point[..=k].iter().filter(|other| (*other - x).abs() <= self.tie).count();
            size *= (k + 1) as f64 / equals.max(1) as f64;
        }
        let [low, high] = invariants(region, point);
        let is_near = point.iter().all(|&x| x >= LOWEST_COORDINATE);
        is_near.then_some(Sample { pattern, size, values: [1.0, low, high] })
    }

    fn sums(&self, samples: &[Sample], is_per_orbit: bool) -> [f64; 3] {
        let terms =
            samples.iter().zip(self.records).map(|(s, record)| s.terms(record, is_per_orbit));
        terms.fold([0.0; 3], |sums, terms| from_fn(|k| sums[k] + terms[k]))
    }

    /// Those with these orbits that meet the lowest moments, as they stand or with one value mended.
    fn choices(&self, region: Region, samples: &[Sample]) -> impl Iterator<Item = Choice> {
        [false, true].into_iter().filter_map(move |is_per_orbit| {
            let fit = |(total, errors): (f64, [f64; 3])| {
                let mut best = (largest(&errors[..met(samples)]), None);
                let suspects = if best.0 > SLIP && samples.len() > 1 { samples } else { &[] };
                for (orbit, (sample, record)) in suspects.iter().zip(self.records).enumerate() {
                    let left = |k: usize| errors[k] - errors[0] * sample.values[k];
                    // Nearly all choices end here: the sum is off, and this weight does not explain it.
                    if errors[0].abs() > self.tolerance && left(1).abs() > self.tolerance {
                        continue;
                    }
                    let weight = largest([left(1), left(2)]);
                    let share = sample.terms(record, is_per_orbit)[0] / total;
                    let moved = |parameter| {
                        let (misfit, value) =
                            moved(region, sample, record, parameter, share, errors)?;
                        Some((misfit, Some(Slip { orbit, parameter, value })))
                    };
                    let parameters =
                        (0..record.parameters.len()).filter(|_| errors[0].abs() <= self.tolerance);
                    for (misfit, slip) in parameters.filter_map(moved).chain([(weight, None)]) {
                        if misfit + SLIP < best.0 {
                            best = (misfit + SLIP, slip);
                        }
                    }
                }
                best
            };
            let fits = errors(region, self.sums(samples, is_per_orbit)).into_iter().map(fit);
            let (misfit, slip) =
                fits.filter(|fit| fit.0 <= self.tolerance).min_by(|a, b| a.0.total_cmp(&b.0))?;
            let patterns = samples.iter().map(|sample| sample.pattern).collect();
            Some(Choice { region, patterns, is_per_orbit, slip, misfit })
        })
    }
}

impl Sample {
    /// Keeps the place of a record that gives no point.
    const STRAY: Self = Self { pattern: Pattern(""), size: 0.0, values: [0.0; 3] };

    fn terms(&self, record: &Record, is_per_orbit: bool) -> [f64; 3] {
        let weight = if is_per_orbit { record.weight } else { record.weight * self.size };
        from_fn(|k| weight * self.values[k])
    }
}

/// How many of the three means a rule must meet: one of two orbits may end at the lower invariant.
fn met(samples: &[Sample]) -> usize {
    if samples.len() > 2 { 3 } else { 2 }
}

fn invariants(region: Region, point: &[f64]) -> [f64; 2] {
    // Not `powi`, which is slow with a variable exponent.
    let power = |x: f64, k: usize| (1..k).fold(x, |product, _| product * x);
    from_fn(|k| point.iter().map(|&x| power(x, powers(region)[k])).sum())
}

/// The usual sums of weights.
fn totals(region: Region) -> [f64; 2] {
    [outline(region).volume, 1.0]
}

/// Each usual sum of weights, with the errors of the three means.
fn errors(region: Region, sums: [f64; 3]) -> [(f64, [f64; 3]); 2] {
    let (totals, means) = (totals(region), &outline(region).means);
    from_fn(|t| (totals[t], from_fn(|k| sums[k] / totals[t] - means[k])))
}

fn largest(errors: impl AsRef<[f64]>) -> f64 {
    errors.as_ref().iter().map(|error| error.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

/// What is left of the errors once a parameter is fitted to them, and its value. `share` is its orbit's.
fn moved(
    region: Region,
    sample: &Sample,
    record: &Record,
    parameter: usize,
    share: f64,
    errors: [f64; 3],
) -> Option<(f64, f64)> {
    let mut parameters = record.parameters.clone();
    let mut left = |value: f64| {
        parameters[parameter] = value;
        let values = invariants(region, &sample.pattern.point(region, &parameters, 0.0)?);
        Some([0, 1].map(|k| errors[k + 1] + share * (values[k] - sample.values[k + 1])))
    };
    let mut value = record.parameters[parameter];
    for _ in 0..STEPS {
        let ([a, b], [next_a, next_b]) = (left(value)?, left(value + DIFFERENCE)?);
        let (slope_a, slope_b) = ((next_a - a) / DIFFERENCE, (next_b - b) / DIFFERENCE);
        value -= (a * slope_a + b * slope_b) / (slope_a * slope_a + slope_b * slope_b);
    }
    Some((largest(left(value)?), value))
}

fn best(mut choices: Vec<Choice>) -> Vec<Choice> {
    choices.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    choices.truncate(KEPT);
    choices
}
