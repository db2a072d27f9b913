% Quadrature nodes and weights, made by exactquad.

% weight: legendre
% formula: w(x) = 1
% interval: [-1, 1]
% kind: kronrod
% extends: 1
% n: 3
% degree: 5
% type: f64
% accuracy: proved
% request: exactquad rule legendre --kind kronrod -n 3 --type f64

kronrod_nodes = [
    -7.7459666924148340e-1
    0.0
    7.7459666924148340e-1
];

kronrod_weights = [
    5.5555555555555558e-1
    8.8888888888888884e-1
    5.5555555555555558e-1
];

kronrod_embedded_weights = [
    0.0
    2.0000000000000000e0
    0.0
];
