//! Our own listings, in each format that is data, give the rule of the weight they came from.

use exactquad::{Format, Printer, Request};

use crate::support::{columns, file};

/// Each weight in closed form and as decimals, with its rule of 3 nodes.
fn for_each_listing(weights: &[Request], check: impl Fn(&Printer, &Request, [Vec<String>; 2])) {
    for weight in weights {
        let expected = columns(&weight.clone().nodes(3).digits(12));
        for format in [Format::Text, Format::Csv, Format::Json] {
            for request in [weight.clone(), weight.clone().digits(40)] {
                check(&Printer::new(format), &request, expected.clone());
            }
        }
    }
}

fn on_the_line() -> Vec<Request> {
    vec![
        Request::new("1/(1+x)").on(0, 1),
        Request::new("-exp(x)").on(-2, 1),
        Request::new("jacobi(1/3,-1/2)"),
        Request::new("hermite"),
        Request::new("laguerre"),
    ]
}

#[test]
fn moments_read_back() {
    let circle = Request::new("3 + sin(t) + cos(2*t) + sin(3*t)").circle(true);
    for (weights, is_circle) in [(on_the_line(), false), (vec![circle], true)] {
        for_each_listing(&weights, |printer, weight, expected| {
            let moments = weight.clone().nodes(6).moments().unwrap();
            let text = printer.moments(&moments).unwrap().to_string();
            let request = Request::from_moments(file(&text)).circle(is_circle);
            assert_eq!(columns(&request.nodes(3).digits(12)), expected, "{text}");
        });
    }
}

#[test]
fn recurrences_read_back() {
    for_each_listing(&on_the_line(), |printer, weight, expected| {
        let recurrence = weight.clone().nodes(3).recurrence().unwrap();
        let text = printer.recurrence(&recurrence).unwrap().to_string();
        assert_eq!(columns(&Request::from_recurrence(file(&text)).digits(12)), expected, "{text}");
    });
}

#[test]
fn matrices_read_back() {
    for_each_listing(&on_the_line(), |printer, weight, expected| {
        let matrices = weight.clone().nodes(3).matrices().unwrap();
        let text = printer.matrices(&matrices).unwrap().to_string();
        let request = Request::from_pencil(file(&text), file(&text), 1, "1");
        assert_eq!(columns(&request.digits(12)), expected, "{text}");
    });
}

#[test]
fn a_rule_reads_back_as_points() {
    let table = Request::new("laguerre").nodes(5).digits(40).table().unwrap();
    let expected = columns(&Request::new("laguerre").nodes(3).digits(12));
    for format in [Format::Text, Format::Csv, Format::Json] {
        let text = Printer::new(format).table(&table).to_string();
        assert_eq!(
            columns(&Request::from_points(file(&text)).nodes(3).digits(12)),
            expected,
            "{text}"
        );
    }
}
