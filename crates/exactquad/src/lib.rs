//! Gaussian quadrature with every digit proved.
