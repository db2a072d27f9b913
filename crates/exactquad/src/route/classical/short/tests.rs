use exactquad_eigen::Magnitude;
use rug::Rational;

use super::super::Nearby;
use super::*;
use crate::Request;
use crate::solve::job::Job;

/// A real [`Nearby`] is too near for its error to show.
#[test]
fn the_error_of_a_nearby_family_widens_nodes_and_weights() {
    let command = "exactquad rule laguerre(1/3) -n 8";
    let request = Request::from_command(command, ".".as_ref()).unwrap();
    let job = Job::new(&request.settings).unwrap();
    let plan = job.plan().unwrap();
    let route = March::new(job.problem(&plan)).unwrap();
    let rows = |pass: &ShortPass| {
        let mut all = Vec::new();
        pass.run(0..8, false, |_, x, w| all.extend([x, w].map(|x| x.to_ball(200).unwrap())));
        all
    };
    let mut pass = route.short_pass(53).unwrap();
    let truth = rows(&pass);
    let family = march::Family::Laguerre { a: Rational::from((333_333_333, 1_000_000_000)) };
    pass.pass.nearby = Nearby { family, error: Magnitude::pow2(-24) };
    assert_eq!(rows(&pass).iter().zip(&truth).filter(|(a, b)| a.contains(b)).count(), 16);
}
