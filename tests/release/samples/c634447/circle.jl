# Quadrature nodes and weights, made by exactquad.

# weight: 1+sin(t)
# domain: the unit circle z = exp(i t), with dt/(2 pi)
# kind: gauss
# n: 2
# degree: 2 (exact for z^-1 .. z^2)
# digits: 40
# accuracy: proved
# entries: re, im
# request: exactquad rule '1+sin(t)' -n 2 --digits 40 --circle

const gauss_nodes = [
    complex(BigFloat("4.714045207910316829338962414032326928566e-1"; precision=134), BigFloat("3.333333333333333333333333333333333333333e-1"; precision=134)),
    complex(BigFloat("-4.714045207910316829338962414032326928566e-1"; precision=134), BigFloat("3.333333333333333333333333333333333333333e-1"; precision=134)),
]

const gauss_weights = [
    complex(BigFloat("5.000000000000000000000000000000000000000e-1"; precision=134), BigFloat("1.767766952966368811002110905262122598212e-1"; precision=134)),
    complex(BigFloat("5.000000000000000000000000000000000000000e-1"; precision=134), BigFloat("-1.767766952966368811002110905262122598212e-1"; precision=134)),
]
