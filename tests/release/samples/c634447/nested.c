// Quadrature nodes and weights, made by exactquad.

// weight: legendre
// formula: w(x) = 1
// interval: [-1, 1]
// kind: kronrod
// extends: 1
// n: 3
// degree: 5
// type: f64
// accuracy: proved
// request: exactquad rule legendre --kind kronrod -n 3 --type f64

static const double kronrod_nodes[3] = {
    -7.7459666924148340e-1,
    0.0,
    7.7459666924148340e-1,
};
enum { kronrod_nodes_len = sizeof kronrod_nodes / sizeof *kronrod_nodes };

static const double kronrod_weights[3] = {
    5.5555555555555558e-1,
    8.8888888888888884e-1,
    5.5555555555555558e-1,
};
enum { kronrod_weights_len = sizeof kronrod_weights / sizeof *kronrod_weights };

static const double kronrod_embedded_weights[3] = {
    0.0,
    2.0000000000000000e0,
    0.0,
};
enum { kronrod_embedded_weights_len = sizeof kronrod_embedded_weights / sizeof *kronrod_embedded_weights };
