use exactquad_eigen::Ball;
use exactquad_eigen::algebra::polynomial::integral;
use exactquad_eigen::recurrence::chebyshev::{self, ModifiedMoments, Reference};
use exactquad_eigen::recurrence::{christoffel, gram};

use super::method::Method;
use super::*;
use crate::Request;
use crate::solve::job::Job;

fn request(weight: &str, lower: &str, upper: &str) -> Request {
    Request::new(weight).on(lower, upper).nodes(1)
}

fn in_powers(measure: &dyn Measure, count: usize, precision: u32) -> Coefficients {
    let values = measure.moments(count, precision).unwrap();
    let moments = ModifiedMoments { reference: Reference::Powers, values, count };
    chebyshev::recurrence(moments, None, precision, &|_| ())
}

/// Returns the number of coefficients that were compared.
#[track_caller]
fn assert_holds(coarse: &Coefficients, fine: &Coefficients, case: &dyn std::fmt::Debug) -> usize {
    let pairs = coarse.alpha.iter().zip(&fine.alpha).chain(coarse.beta.iter().zip(&fine.beta));
    pairs.inspect(|(a, b)| assert!(a.overlaps(b), "{case:?}: {a:?} misses {b:?}")).count()
}

#[test]
fn every_method_is_tight_and_agrees_with_the_plain_algorithm() {
    for (weight, lower, upper) in [
        ("1/(1+x)", "0", "1"),
        ("(x^2-3)/((x-4)^2*(2+x))", "-1", "1"),
        ("x", "-1", "2"),
        ("(1+x+x^2)*exp(-x^2)", "-inf", "inf"),
        ("jacobi(-1/3,-2/3)", "1", "4"),
        ("-ln(x)", "0", "1"),
        ("1/(1+x^2)", "-1", "1"),
        ("1/(1+x^2)", "1000", "1001"),
        ("exp(-x^2)", "0", "inf"),
    ] {
        let request = request(weight, lower, upper);
        let job = Job::new(&request.settings).unwrap();
        let fine = in_powers(&*job.measure, 121, 3000);
        for moments in [1, 2, 3, 20, method::MANY_MOMENTS - 1, method::MANY_MOMENTS, 121] {
            let found = enclose(&*job.measure, job.demand(moments, 100)).unwrap();
            assert_eq!(assert_holds(&found, &fine, &request), moments, "{request:?}");
            assert!(accuracy(&found) >= 100, "{request:?} with {moments} moments");
        }
    }
}

#[test]
fn a_guessed_reference_agrees_with_the_plain_algorithm() {
    for (weight, lower, upper) in
        [("exp(-x^2)", "0", "inf"), ("exp(-x^4)", "-inf", "inf"), ("exp(-x^2)", "-inf", "-2")]
    {
        let request = request(weight, lower, upper);
        let job = Job::new(&request.settings).unwrap();
        let demand = job.demand(method::VERY_MANY_MOMENTS + 1, 60);
        assert!(matches!(Method::choose(&*job.measure, demand), Ok(Method::Guessed(_))));
        let (found, fine) = (
            enclose(&*job.measure, demand).unwrap(),
            in_powers(&*job.measure, demand.moments, 4500),
        );
        assert_eq!(assert_holds(&found, &fine, &request), demand.moments, "{request:?}");
        assert!(accuracy(&found) >= 60 && accuracy(&fine) >= 60, "{request:?}");
    }
}

#[test]
fn a_pole_beside_a_half_line_agrees_with_numerical_moments() {
    for request in [request("exp(-x)/(40+x)", "0", "inf"), request("exp(x)/(x-50)", "-inf", "0")] {
        let job = Job::new(&request.settings).unwrap();
        let factored = factor::Factored::of(&*job.measure).unwrap();
        let (found, _) = factored.recurrence(job.demand(10, 40), 0.0).unwrap().unwrap();
        assert!(assert_holds(&found, &in_powers(&*job.measure, 10, 128), &request) == 10);
        assert!(accuracy(&found) >= 40, "{request:?}");
    }
}

/// With no guard bits the bounds decide everything: whatever comes back must hold the truth.
#[test]
fn coarse_coefficients_contain_the_exact_ones() {
    for (weight, lower, upper) in [("-ln(x)", "0", "1"), ("1+x^2", "-1", "1"), ("2+x", "7", "23/3")]
    {
        let request = request(weight, lower, upper);
        let job = Job::new(&request.settings).unwrap();
        let measure = &*job.measure;
        let exact = exact::recurrence(&measure.exact_moments(14).unwrap().unwrap(), 1 << 16);
        let [alpha, beta] = [&exact.alpha, &exact.beta].map(|all| evaluate::constants(all, 500));
        let fine = Coefficients { alpha, beta };
        let Ok(Method::Powers(Some(place))) = Method::choose(measure, job.demand(14, 1)) else {
            panic!("{request:?}");
        };
        let mut compared = 0;
        for bits in 2..150 {
            let moments = || measure.moments(14, bits).unwrap();
            let guess = gram::Guess::new(&moments(), bits);
            let found = [
                Some(in_powers(measure, 14, bits)),
                Some(method::modified(moments(), &place, None, [bits, bits], &|_| ())),
                Some(method::modified(moments(), &place, None, [300, bits], &|_| ())),
                guess.map(|q| q.refine(|k, l| integral(&q.product(k, l), &moments()))),
            ];
            for coarse in found.iter().flatten() {
                compared += assert_holds(coarse, &fine, &(&request, bits));
            }
        }
        assert!(compared > 150 * 14, "{request:?}");
    }
}

#[test]
fn a_continued_fraction_that_starts_too_early_still_encloses() {
    for (known, divided, [lower, upper], pole, end) in [
        ("1", "1/(x+1/64)", ["0", "1"], -1.0 / 64.0, 0),
        ("1/sqrt(1-x)", "1/((x-3/2)*sqrt(1-x))", ["0", "1"], 1.5, 1),
        ("exp(-x)", "exp(-x)/(x+2)", ["0", "inf"], -2.0, 0),
    ] {
        let [known, divided] = [known, divided].map(|weight| request(weight, lower, upper));
        let [known, divided] =
            [&known, &divided].map(|request| Job::new(&request.settings).unwrap());
        let fine = in_powers(&*divided.measure, 8, 128);
        let (pole, end) = (Ball::with_val(200, pole), Ball::with_val(200, end));
        for length in 5..30 {
            let start = in_powers(&*known.measure, 2 * length, 1000);
            let coarse = christoffel::divide(&start, &pole, &end, 4);
            assert_eq!(assert_holds(&coarse, &fine, &(divided.measure.name(), length)), 8);
            assert!(coarse.beta[0].accuracy() < 150);
        }
    }
}
