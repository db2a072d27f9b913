//! `--plot`

use crate::support::Folder;

/// The picture's texts, as an XML parser sees them.
fn texts(folder: &Folder) -> String {
    let script =
        "import xml.etree.ElementTree as T; print(*T.parse('plot.svg').getroot().itertext())";
    folder.shell(&format!("python3 -X utf8 -c \"{script}\"")).success()
}

/// The centres and radii of the circles, in the order drawn.
fn circles(arguments: &str) -> Vec<[f64; 3]> {
    let folder = Folder::new();
    folder.shell(&format!("exactquad {arguments} --plot plot.svg")).success();
    let attribute = |line: &str, name: &str| -> f64 {
        line.split(&format!(" {name}=\""))
            .nth(1)
            .unwrap()
            .split('"')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    let svg = folder.read("plot.svg");
    let lines = svg.lines().filter(|line| line.starts_with("<circle"));
    lines.map(|line| ["cx", "cy", "r"].map(|name| attribute(line, name))).collect()
}

#[test]
fn weights_stand_over_their_nodes() {
    let [.., left, middle, right] = circles("rule legendre --kind lobatto -n 3")[..] else {
        panic!()
    };
    assert!((left[0] + right[0] - 2.0 * middle[0]).abs() <= 2.0 && left[0] + 500.0 < right[0]);
    assert!(left[1] == right[1] && middle[1] + 200.0 < left[1]);
}

/// The weight function is 1 at x = 0, where its formula is 0/0, and falls from there.
#[test]
fn a_removable_singularity_at_an_end_leaves_the_curve_whole() {
    let folder = Folder::new();
    folder.shell("exactquad rule 'x/(exp(x)-1)' --on 0,inf -n 10 --plot plot.svg").success();
    let svg = folder.read("plot.svg");
    let lines = svg.lines().filter(|line| line.starts_with("<polyline"));
    let most_points = lines.map(|line| line.matches(',').count()).max();
    assert_eq!(most_points, Some(161));
}

#[test]
fn szego_nodes_lie_on_the_circle_as_drawn() {
    let all = circles("rule 'sin(t)^2' --circle --kind szego -n 7");
    let ([x, y, radius], nodes) = all[all.len() - 8..].split_first().unwrap();
    assert!(*radius > 100.0);
    for [node_x, node_y, _] in nodes {
        assert!(((node_x - x).hypot(node_y - y) - radius).abs() < 3.0);
    }
}

#[test]
fn bases_have_a_point_for_each_precision_without_a_breakdown() {
    let all = circles("bases '1/(1+x)' --on 0,1 -n 20 --basis monomial --basis legendre");
    let (in_legend, monomial, legendre) = (2, 3, 4);
    assert_eq!(all.len(), in_legend + monomial + legendre);
    let rises = |pair: &[[f64; 3]]| pair[0][0] < pair[1][0] && pair[0][1] > pair[1][1];
    assert!(all[in_legend + monomial..].windows(2).all(rises));
}

#[test]
fn any_size_of_number_can_be_drawn() {
    let folder = Folder::new();
    for (rule, label) in [
        ("'laguerre(500)' -n 5", "weight / 1e1133"),
        ("legendre --on 1e9,1e9+1e-20 -n 5 --digits 40", "(node - 1e9) / 1e-2"),
        ("legendre --on 1e9,1e9+1e-20 -n 5 --digits 1", "node"),
        ("chebyshev1 -n 1..12 --type double-double", "weight function"),
        ("hermite -n 1", "n = 1"),
        ("hermite -n 5000", "n = 5000"),
        ("'poisson(2)' -n 4", "n = 4"),
    ] {
        folder.shell(&format!("exactquad rule {rule} --plot plot.svg")).success();
        assert!(texts(&folder).contains(label), "{rule}: {}", texts(&folder));
    }
}

#[test]
fn users_text_stays_text() {
    let folder = Folder::new();
    folder.write("a<b>&\"]]>\u{1}c", "1\n0\n");
    folder.shell("exactquad rule --moments a* --plot plot.svg").success();
    assert!(texts(&folder).contains("a<b>&\"]]>"), "{}", texts(&folder));
}
