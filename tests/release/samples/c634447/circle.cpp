// Quadrature nodes and weights, made by exactquad.

#include <array>

// weight: 1+sin(t)
// domain: the unit circle z = exp(i t), with dt/(2 pi)
// kind: gauss
// n: 2
// degree: 2 (exact for z^-1 .. z^2)
// digits: 40
// accuracy: proved
// entries: re, im
// request: exactquad rule '1+sin(t)' -n 2 --digits 40 --circle

inline constexpr std::array<std::array<const char *, 2>, 2> gauss_nodes = {{
    {{"4.714045207910316829338962414032326928566e-1", "3.333333333333333333333333333333333333333e-1"}},
    {{"-4.714045207910316829338962414032326928566e-1", "3.333333333333333333333333333333333333333e-1"}},
}};

inline constexpr std::array<std::array<const char *, 2>, 2> gauss_weights = {{
    {{"5.000000000000000000000000000000000000000e-1", "1.767766952966368811002110905262122598212e-1"}},
    {{"5.000000000000000000000000000000000000000e-1", "-1.767766952966368811002110905262122598212e-1"}},
}};
