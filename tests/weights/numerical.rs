//! Each kind of closed form against the numerical route, on random parameters.

use exactquad::{Accuracy, Data, Request};

use crate::support::{request, rounds, table};

/// A weight and its domain. P stands for a positive polynomial, A and B for powers above -1, C and
/// D for positive numbers, and M for any number.
const TEMPLATES: &[&str] = &[
    "P/((x+C)^2*(x^2+M*x+9)) --on 0,D",
    "P/(x^3+C*x^2+D*x+C*D) --on 0,2",
    "1/(x^2+C)^9 --on M,inf",
    "P*(D-x)^A*(x+C)^B --on -C,D",
    "P*abs(x-M)^A --on -4,4",
    "P*abs(x)^A*(1-x^2)^B --on -1,1",
    "P*x^A*ln(x)^2-x^B*ln(x) --on 0,1",
    "P*x^A*exp(-C*x^(D+1)) --on 0,inf",
    "P*abs(x)^A*exp(-C*x^4) --on -inf,inf",
    "P*exp(M*x)+exp(-C*(x-M)^2) --on -1,D",
    "P*exp(-C*(x-M)^2) --on D,inf",
    "exp(-C*x)/sqrt(x) --on 0,1",
    "P*(2+sin(C*x+M)^2*cos(D*x)) --on -1,pi/2",
    "P*x/(exp(C*x)-1)+1/(exp(D*x)+1) --on 0,inf",
    "P/cosh(C*x) --on -inf,inf",
    "exp(-(x-M)/C)/(1+exp(-(x-M)/C))^2 --on -inf,inf",
    "(2+sin(t+M))^2/(C+2+2*cos(t-D)) --circle --kind szego",
];

fn draw(template: &str, rng: &mut fastrand::Rng) -> String {
    let ranges = [('A', -9..24), ('B', -9..24), ('C', 6..30), ('D', 6..30), ('M', -30..30)];
    ranges.into_iter().fold(template.replace('P', "(x^2+M*x+2+C)"), |text, (name, range)| {
        text.replace(name, &format!("({}/12)", rng.i32(range)))
    })
}

#[test]
fn closed_forms_and_numerical_moments_give_one_table() {
    let mut rng = fastrand::Rng::with_seed(5);
    for template in TEMPLATES.iter().cycle().take(rounds(2) * TEMPLATES.len()) {
        let arguments = format!("{} -n {} --digits 25", draw(template, &mut rng), rng.usize(2..6));
        // No closed form covers an arctangent, even one that counts for nothing.
        let variable = if template.contains("--circle") { 't' } else { 'x' };
        let disguised = format!("0*atan({variable})+{arguments}");
        let (proved, integrated) = (table(&arguments), table(&disguised));
        assert_eq!(proved.accuracy(), Accuracy::Proved, "{arguments}");
        assert_eq!(integrated.accuracy(), Accuracy::Proved, "{arguments}");
        assert!(proved.nodes().iter().eq(integrated.nodes().iter()), "{arguments}");
        assert!(proved.weights().iter().eq(integrated.weights().iter()), "{arguments}");
    }
}

#[test]
fn printed_closed_forms_read_back_as_the_same_measure() {
    let mut rng = fastrand::Rng::with_seed(6);
    for template in TEMPLATES.iter().filter(|template| !template.contains("--circle")) {
        let weight = draw(template, &mut rng);
        let listing = request(&weight).nodes(6).moments().expect(&weight);
        assert!(listing.values().iter().all(|entry| entry.is_closed_form()), "{weight}");
        let read_back = Request::from_moments(Data::from_values(listing.values()));
        let read_back = read_back.nodes(3).table().expect(&weight);
        let direct = table(&format!("{weight} -n 3"));
        assert!(direct.nodes().iter().eq(read_back.nodes().iter()), "{weight}");
        assert!(direct.weights().iter().eq(read_back.weights().iter()), "{weight}");
    }
}
